package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.REPORTED_COMMITS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Checks and stores what a caller reports about a merge request of a project that no host is connected to. */
@Component
public final class ReportedMergeRequests {
    private static final int MAX_TITLE = 1024;

    private final ProposedFiles proposed;

    ReportedMergeRequests(ProposedFiles proposed) {
        this.proposed = proposed;
    }

    public MergeRequest upsert(Tx tx, Project project, UpsertInput input) {
        project.requireReported("its merge requests come");
        long number = MergeRequests.number(input.iid())
                .orElseThrow(() -> RefusalException.invalid("iid must be a whole number above 0, such as \"12\"."));
        tx.lock(project.key());
        Optional<MergeRequest> before = MergeRequests.find(tx, project.key(), number);
        String headSha = Inputs.sha("headSha", input.headSha());
        String baseSha = Inputs.sha("baseSha", input.baseSha());
        Revision revision = new Revision(
                number,
                requireNonNullElse(
                        input.state(), before.map(MergeRequest::state).orElse(MergeRequestState.OPENED)),
                Inputs.text("title", input.title(), MAX_TITLE),
                author(tx, input, before),
                Inputs.name("sourceBranch", input.sourceBranch()),
                targetBranch(input),
                null,
                headSha,
                baseSha,
                ancestors(input, before.filter(old -> old.baseSha().equals(baseSha))),
                patchId(
                        input,
                        before.filter(old ->
                                old.baseSha().equals(baseSha) && old.headSha().equals(headSha))),
                null,
                before.map(MergeRequest::createdAt).orElse(requireNonNullElse(input.createdAt(), tx.now())),
                ReportedFacts.merge(tx, input, headSha, baseSha, before, proposed));
        MergeRequest stored = MergeRequests.store(tx, project, revision);
        if (before.isPresent() && before.get().state() == MergeRequestState.MERGED && !stored.equals(before.get())) {
            throw RefusalException.conflict(stored.reference(project) + " has been merged and cannot change.");
        }
        fixCommits(tx, stored, revision.facts().commits());
        return input.comments() == null
                ? stored
                : ReportedComments.store(tx, project, before, stored, input.comments());
    }

    private static String targetBranch(UpsertInput input) {
        // A full ref would match no branch rule, so no policy would apply to it.
        if (input.targetBranch().startsWith("refs/")) {
            throw RefusalException.invalid("targetBranch must be a branch's name, such as \"main\", not a full ref.");
        }
        return Inputs.branch("targetBranch", input.targetBranch());
    }

    private static List<String> ancestors(UpsertInput input, Optional<MergeRequest> onSameBase) {
        return input.baseAncestors() == null
                ? onSameBase.map(MergeRequest::baseAncestors).orElse(List.of())
                : input.baseAncestors().stream()
                        .limit(MergeRequest.MAX_ANCESTORS)
                        .map(sha -> Inputs.sha("An ancestor", sha))
                        .toList();
    }

    private static @Nullable String patchId(UpsertInput input, Optional<MergeRequest> withSameDiff) {
        String known = withSameDiff.map(MergeRequest::patchId).orElse(null);
        if (input.patchId() == null) {
            return known;
        }
        String patchId = Inputs.name("patchId", input.patchId());
        if (known != null && !known.equals(patchId)) {
            throw RefusalException.conflict(
                    "This head and base were reported before with another patchId. It cannot be changed.");
        }
        return patchId;
    }

    private static UUID author(Tx tx, UpsertInput input, Optional<MergeRequest> before) {
        if (before.isEmpty()) {
            return Users.requireAlias(tx, input.author()).key();
        }
        User author = Users.get(tx, before.get().authorKey());
        if (!Users.byUsername(tx, List.of(input.author())).containsValue(author)) {
            throw RefusalException.conflict(
                    "The author of a merge request cannot be changed. It is " + author.username() + ".");
        }
        return before.get().authorKey();
    }

    private static void fixCommits(Tx tx, MergeRequest mergeRequest, List<Facts.Commit> commits) {
        Map<String, String> known = tx.sql()
                .fetch(REPORTED_COMMITS, REPORTED_COMMITS.MERGE_REQUEST_ID.eq(mergeRequest.key()))
                .intoMap(REPORTED_COMMITS.SHA, REPORTED_COMMITS.DIGEST);
        for (Facts.Commit commit : commits) {
            String digest = StoredJson.digest(Arrays.asList(
                    commit.parents(), commit.author(), commit.committer(), commit.viaWeb(), commit.signature()));
            String first = known.putIfAbsent(commit.sha(), digest);
            if (first == null) {
                tx.sql()
                        .insertInto(
                                REPORTED_COMMITS,
                                REPORTED_COMMITS.MERGE_REQUEST_ID,
                                REPORTED_COMMITS.SHA,
                                REPORTED_COMMITS.DIGEST)
                        .values(mergeRequest.key(), commit.sha(), digest)
                        .execute();
            } else if (!first.equals(digest)) {
                throw RefusalException.conflict(
                        "Commit " + commit.sha()
                                + " was reported before with other parents, people or signature. A commit's facts cannot be changed.");
            }
        }
    }
}
