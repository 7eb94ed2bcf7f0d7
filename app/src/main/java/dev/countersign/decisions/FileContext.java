package dev.countersign.decisions;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.REPOSITORY_FILES;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toSet;

import dev.countersign.db.tables.records.RepositoryFilesRecord;
import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.organizations.Lineages;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.policies.FilePolicies;
import dev.countersign.policies.FollowedFile;
import dev.countersign.policies.Governance;
import dev.countersign.policies.NamedPeople;
import dev.countersign.policies.OwnPolicies;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gathers the {@link FileInputs} of a batch of merge requests, in the same few queries however many there are. */
final class FileContext {
    /** The inputs, and what has to be stored with them. */
    record Gathered(FileInputs inputs, List<Blob> blobs) {}

    private record Target(UUID project, String branch) {
        static Target of(MergeRequest mergeRequest) {
            return new Target(mergeRequest.projectKey(), mergeRequest.targetBranch());
        }
    }

    /** As {@link FileInputs.File}, with the key that its names are kept under. */
    private record Applying(
            String id,
            String name,
            FileInputs.Source source,
            String text,
            UUID key,
            @Nullable String heldName) {}

    private record Naming(UUID project, FilePolicies.Names ofFile, FilePolicies.Names ofCodeOwners) {}

    private final FileSources sources;
    private final Map<UUID, ProjectContext> contexts;
    private final Map<UUID, RepositoryFacts> hosts;
    private final Set<UUID> commentsUnread;
    private final Set<Target> needingCodeOwners;
    private final Map<Target, RepositoryFilesRecord> codeOwners = new HashMap<>();
    private final Map<UUID, FilePolicies.Names> names = new HashMap<>();
    private final NamedPeople people;
    private final boolean passesWhenSkipped;
    private final Map<Naming, Blob> directories = new HashMap<>();

    /** Some policy-bot or Rego file must decide each of the merge requests. */
    FileContext(
            Tx tx,
            FilePolicies files,
            FileSources sources,
            Map<UUID, ProjectContext> contexts,
            List<MergeRequest> mergeRequests) {
        this.sources = sources;
        this.contexts = contexts;
        Set<Target> targets = mergeRequests.stream().map(Target::of).collect(toSet());
        Set<UUID> keys = targets.stream().map(Target::project).collect(toSet());
        this.hosts = RepositoryFacts.ofConnected(tx, keys);
        this.commentsUnread = hosts.isEmpty() ? Set.of() : commentsUnread(tx, mergeRequests);
        this.needingCodeOwners = targets.stream()
                .filter(target -> files.needCodeOwners(tx, governance(target), target.branch()))
                .collect(toSet());
        Map<UUID, UUID> followed = new HashMap<>();
        if (!needingCodeOwners.isEmpty()) {
            tx.sql()
                    .fetch(
                            REPOSITORY_FILES,
                            FollowedFile.Kind.CODEOWNERS.isThis(),
                            SqlArrays.among(REPOSITORY_FILES.PROJECT_ID, keys))
                    .forEach(row -> {
                        codeOwners.put(new Target(row.getProjectId(), row.getRef()), row);
                        followed.put(row.getId(), row.getProjectId());
                    });
        }
        targets.forEach(target -> governance(target)
                .own()
                .forBranch(target.branch())
                .ifPresent(found -> followed.put(found.fileKey(), found.homeKey())));
        names.putAll(files.ofFollowed(tx, followed));
        names.putAll(files.ofListed(
                tx,
                targets.stream()
                        .flatMap(target -> governance(target).listed().stream())
                        .toList()));
        List<Project> projects = keys.stream()
                .map(key -> requireNonNull(contexts.get(key)).project())
                .toList();
        this.people = new NamedPeople(tx, projects, new Lineages(tx, projects), names.values());
        this.passesWhenSkipped = tx.sql().fetchExists(ORGANIZATIONS, ORGANIZATIONS.PASSES_SKIPPED_FILES.isTrue());
    }

    Gathered gather(MergeRequest mergeRequest, Change change, List<Snapshot.Fact> unknownOfChange) {
        Target target = Target.of(mergeRequest);
        Project project = requireNonNull(contexts.get(target.project())).project();
        RepositoryFacts host =
                requireNonNullElseGet(hosts.get(project.key()), () -> RepositoryFacts.ofReported(project));
        RepositoryFilesRecord owners = needingCodeOwners.contains(target)
                ? codeOwners.get(project.connected() ? target : new Target(project.key(), ""))
                : null;
        FilePolicies.Names ofOwners = owners == null ? FilePolicies.Names.NONE : namesOf(owners.getId());

        List<Applying> applying = new ArrayList<>();
        for (Governance.Listed listed : governance(target).listed()) {
            ListedPolicy policy = sources.listed(listed.checksum());
            // A policy project is not held back by its own broken file, or that could never be mended.
            if (policy.valid() || !listed.policyProjectKey().equals(project.key())) {
                applying.add(new Applying(
                        listed.id(),
                        policy.name(),
                        FileInputs.Source.LISTED,
                        listed.checksum(),
                        listed.key(),
                        listed.heldName()));
            }
        }
        governance(target)
                .own()
                .forBranch(target.branch())
                .ifPresent(found ->
                        applying.add(own(found, mends(change, unknownOfChange, host.pathsToMend(project, found)))));
        List<FileInputs.File> files = new ArrayList<>();
        List<Blob> blobs = new ArrayList<>();
        for (Applying each : applying) {
            FilePolicies.Names own = namesOf(each.key());
            Blob directory = directories.computeIfAbsent(
                    new Naming(project.key(), own, ofOwners),
                    any -> sources.add(people.directory(project, own, ofOwners)));
            blobs.add(directory);
            files.add(new FileInputs.File(
                    each.id(),
                    each.name(),
                    each.source(),
                    each.text(),
                    directory.hash(),
                    NamedPeople.groups(own, ofOwners),
                    each.heldName()));
        }

        List<Snapshot.Fact> unread = new ArrayList<>(host.unread());
        if (owners == null && project.connected() && needingCodeOwners.contains(target)) {
            unread.add(Snapshot.Fact.CODEOWNERS);
        }
        if (commentsUnread.contains(mergeRequest.key())) {
            unread.add(Snapshot.Fact.COMMENTS);
        }
        List<Snapshot.Fact> unknown =
                owners != null && owners.getFault() != null ? List.of(Snapshot.Fact.CODEOWNERS) : List.of();
        return new Gathered(
                new FileInputs(
                        files,
                        host.repository(),
                        host.properties(),
                        owners == null ? null : owners.getChecksum(),
                        unknown,
                        unread,
                        passesWhenSkipped),
                blobs);
    }

    private static Applying own(OwnPolicies.Found found, boolean mending) {
        FileInputs.Source failing = mending ? FileInputs.Source.MENDING : FileInputs.Source.UNREADABLE;
        return new Applying(
                OwnPolicies.ID,
                found.label(),
                found.checksum() == null ? failing : FileInputs.Source.OWN,
                requireNonNullElseGet(
                        found.checksum(),
                        () -> found.fault()
                                + " A change of nothing but that file needs only an administrator's approval."),
                found.fileKey(),
                null);
    }

    private FilePolicies.Names namesOf(UUID file) {
        return requireNonNull(names.get(file));
    }

    private Governance governance(Target target) {
        return requireNonNull(contexts.get(target.project())).governance();
    }

    private static boolean mends(Change change, List<Snapshot.Fact> unknown, Set<String> paths) {
        return !unknown.contains(Snapshot.Fact.FILES)
                && change.files().size() == 1
                && paths.contains(change.files().get(0).path())
                && change.files().get(0).status() != Change.FileStatus.RENAMED;
    }

    /** Those that were last read from their host while no such file applied. */
    private static Set<UUID> commentsUnread(Tx tx, List<MergeRequest> mergeRequests) {
        return tx.sql()
                .select(MERGE_REQUESTS.ID)
                .from(MERGE_REQUESTS)
                .join(HOST_MERGE_REQUESTS)
                .on(
                        HOST_MERGE_REQUESTS.PROJECT_ID.eq(MERGE_REQUESTS.PROJECT_ID),
                        HOST_MERGE_REQUESTS.IID.eq(MERGE_REQUESTS.IID))
                .where(SqlArrays.among(
                        MERGE_REQUESTS.ID,
                        mergeRequests.stream().map(MergeRequest::key).toList()))
                .and(HOST_MERGE_REQUESTS.FOLLOWS_COMMENTS.isFalse())
                .fetchSet(MERGE_REQUESTS.ID);
    }
}
