package dev.countersign.sync;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.stream.Collectors.toCollection;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.Facts;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Draft;
import dev.countersign.policies.DraftFiles;
import dev.countersign.policies.Drafts;
import dev.countersign.policies.PolicyConfigurations;
import dev.countersign.policies.PolicyFiles;
import dev.countersign.previews.Preview;
import dev.countersign.previews.PreviewResults;
import dev.countersign.previews.Previews;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps a preview for each merge request that would change the files of a policy project. */
@Component
class ProposalPreviews {
    /** The part of the comment, and whether it is reason enough to start one. */
    record Section(String text, boolean wanted) {}

    /** The paths are those of the policy files that it changes. None if there is nothing to preview, and perhaps not all unless it is whole. */
    private record Proposal(Set<String> paths, boolean whole, String fingerprint, Optional<Preview> preview) {
        static final Proposal NONE = new Proposal(Set.of(), /* whole= */ true, "", Optional.empty());
    }

    private final Drafts drafts;
    private final Previews previews;
    private final Publications publications;
    private final int maxBytes;

    ProposalPreviews(Drafts drafts, Previews previews, Publications publications, PolicyFiles files) {
        this.drafts = drafts;
        this.previews = previews;
        this.publications = publications;
        this.maxBytes = files.maxBytes();
    }

    @EventListener
    void on(Previews.Finished event) {
        publications.want(event.tx(), MERGE_REQUESTS.ID.eq(event.mergeRequest()));
    }

    /** Starts a preview where none is up to date. Empty if the merge request calls for none. */
    Optional<Section> follow(HostSession session, HostRepository repository, MergeRequest mergeRequest) {
        Proposal proposal = session.read(tx -> proposal(tx, mergeRequest));
        if (proposal.paths().isEmpty()) {
            proposal.preview().ifPresent(outdated -> session.write(tx -> Previews.dropFor(tx, mergeRequest)));
            return Optional.empty();
        }
        if (proposal.preview()
                .filter(known -> proposal.fingerprint().equals(known.fingerprint()))
                .isEmpty()) {
            start(session, repository, mergeRequest, proposal);
        }
        Optional<Preview> finished = session.read(tx -> Previews.ofMergeRequest(tx, mergeRequest.key()))
                .filter(Preview::finished);
        if (finished.isEmpty()) {
            return Optional.of(new Section(PreviewComment.UNDER_WAY, /* wanted= */ false));
        }
        boolean isPrivate = session.host().isPrivate(repository);
        return Optional.of(new Section(
                session.read(tx -> PreviewComment.render(
                        tx,
                        new PreviewResults(
                                finished.get(), RepositoryReaders.of(tx, mergeRequest.projectKey(), isPrivate)),
                        isPrivate)),
                /* wanted= */ true));
    }

    private static Proposal proposal(Tx tx, MergeRequest mergeRequest) {
        if (!PolicyConfigurations.isPolicyProject(tx, mergeRequest.projectKey())) {
            return Proposal.NONE;
        }
        Project project = Namespaces.project(tx, mergeRequest.projectKey());
        Facts facts = MergeRequests.facts(tx, mergeRequest);
        // The decision already says what is wrong with a file that is not valid.
        boolean wouldApply = mergeRequest.targetBranch().equals(project.defaultBranch())
                && facts.policyFileFaults().isEmpty();
        Set<String> paths = facts.files().stream()
                .flatMap(file -> Stream.concat(Stream.of(file.path()), Stream.ofNullable(file.previousPath())))
                .filter(path -> wouldApply && DraftFiles.isPolicyFile(path))
                .collect(toCollection(TreeSet::new));
        String fingerprint = StoredJson.digest(Arrays.asList(
                mergeRequest.headSha(),
                paths,
                MirroredRepositories.row(tx, project.key()).getPolicySha(),
                Draft.Home.in(project).links(tx)));
        return new Proposal(
                paths,
                !facts.unknown().contains(Snapshot.Fact.FILES),
                fingerprint,
                Previews.ofMergeRequest(tx, mergeRequest.key()));
    }

    private void start(HostSession session, HostRepository repository, MergeRequest mergeRequest, Proposal proposal) {
        try {
            DraftFiles files =
                    drafts.check(session.system().organizationId(), read(session, repository, mergeRequest, proposal));
            session.write(tx -> previews.startFor(tx, mergeRequest, proposal.fingerprint(), files));
        } catch (RefusalException e) {
            session.write(
                    tx -> Previews.failFor(tx, mergeRequest, proposal.fingerprint(), String.valueOf(e.getMessage())));
        }
    }

    private Map<String, Optional<byte[]>> read(
            HostSession session, HostRepository repository, MergeRequest mergeRequest, Proposal proposal) {
        if (!proposal.whole()) {
            throw new RefusalException(
                    RefusalException.Code.HOST_ERROR, "The host does not list all the files that this changes.");
        }
        DraftFiles.checkPaths(proposal.paths());
        Map<String, Optional<byte[]>> files = new HashMap<>();
        for (String path : proposal.paths()) {
            FileReading file = FileReading.of(session.host(), repository, mergeRequest.headSha(), path, maxBytes);
            if (file.refusal() != null) {
                throw new RefusalException(RefusalException.Code.HOST_ERROR, path + ": " + file.refusal());
            }
            files.put(path, file.bytes());
        }
        return files;
    }
}
