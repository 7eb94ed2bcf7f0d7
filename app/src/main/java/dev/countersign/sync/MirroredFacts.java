package dev.countersign.sync;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.mergerequests.Facts;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.PushTimes;
import dev.countersign.mergerequests.Review;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.mergerequests.Revision;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Turns what a host says of a merge request into stored facts.
 *
 * @param users by the id of each account
 */
record MirroredFacts(Tx tx, Project project, Optional<MergeRequest> before, Map<String, UUID> users) {
    /** What takes further calls to learn, and stays the same while the head and the base do. */
    record History(
            List<String> baseAncestors,
            @Nullable String patchId,
            List<String> policyFileFaults,
            boolean pushedByAuthor) {}

    MergeRequest store(HostMergeRequest there, History history, @Nullable String rule, boolean withComments) {
        return MergeRequests.store(
                tx,
                project,
                new Revision(
                        there.number(),
                        MergeRequestState.valueOf(there.state().name()),
                        Inputs.storable(there.title()),
                        HostProposals.proposer(tx, project.key(), there).orElse(requireNonNull(user(there.author()))),
                        Inputs.storable(there.sourceBranch()),
                        there.targetBranch(),
                        rule,
                        there.headSha(),
                        there.baseSha(),
                        history.baseAncestors(),
                        history.patchId(),
                        there.webUrl(),
                        there.createdAt().truncatedTo(ChronoUnit.MICROS),
                        facts(there, history, withComments)));
    }

    /**
     * Returns whether they changed.
     *
     * @param placedByTime whether their heads were worked out from all of the merge request's versions
     */
    boolean storeReviews(MergeRequest stored, List<HostMergeRequest.Review> reviews, boolean placedByTime) {
        // The host does not say which target a review was for. One that we first see together with a new target may
        // have been given for the old one, so that is what it counts for.
        String target = before.orElse(stored).targetBranch();
        return Reviews.mirror(
                tx,
                project,
                stored,
                reviews.stream()
                        .map(review -> new Review(
                                review.id(),
                                requireNonNull(user(review.reviewer())),
                                review.state(),
                                review.sha(),
                                patchIdAt(review.sha(), stored),
                                target,
                                Inputs.storable(review.body()),
                                review.at().truncatedTo(ChronoUnit.MICROS),
                                /* freshLogin= */ false,
                                null,
                                null))
                        .toList(),
                placedByTime);
    }

    @Nullable
    UUID user(@Nullable HostAccount account) {
        return account == null ? null : users.get(account.id());
    }

    /** The diff that a review of this commit saw, if the commit is the head or was the last one. */
    private @Nullable String patchIdAt(@Nullable String sha, MergeRequest now) {
        return Stream.concat(before.stream(), Stream.of(now))
                .filter(version -> version.headSha().equals(sha))
                .map(MergeRequest::patchId)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    private Facts facts(HostMergeRequest there, History history, boolean withComments) {
        Optional<Facts> old = before.map(known -> MergeRequests.facts(tx, known));
        PushTimes pushTimes = new PushTimes(
                tx,
                before,
                old.map(Facts::commits).orElse(List.of()),
                there.headSha(),
                there.commits().stream().map(HostMergeRequest.Commit::sha).toList());
        List<Facts.Commit> commits = new ArrayList<>();
        for (HostMergeRequest.Commit commit : there.commits()) {
            HostMergeRequest.Signature signature = commit.signature();
            commits.add(new Facts.Commit(
                    commit.sha(),
                    commit.parents(),
                    user(commit.author()),
                    user(commit.committer()),
                    pushTimes.of(commit.sha(), null),
                    commit.viaWeb(),
                    signature == null
                            ? null
                            : new Facts.Signature(
                                    signature.type(), signature.valid(), user(signature.signer()), signature.keyId())));
        }
        Set<Snapshot.Fact> unknown =
                withComments ? EnumSet.noneOf(Snapshot.Fact.class) : EnumSet.of(Snapshot.Fact.COMMENTS);
        unknown.addAll(there.unknown());
        Instant bodyEditedAt = old.map(known -> known.body().equals(there.body()) ? known.bodyEditedAt() : tx.now())
                .orElse(null);
        return new Facts(
                there.body(),
                bodyEditedAt,
                there.draft(),
                there.labels(),
                there.files(),
                commits,
                there.statuses(),
                there.workflows(),
                List.copyOf(unknown),
                history.policyFileFaults(),
                history.pushedByAuthor() ? user(there.author()) : null);
    }

    static List<HostAccount> accounts(HostMergeRequest there) {
        Stream<HostAccount> ofCommits = there.commits().stream()
                .flatMap(commit -> Stream.of(
                        commit.author(),
                        commit.committer(),
                        commit.signature() == null ? null : commit.signature().signer()))
                .filter(Objects::nonNull);
        Stream<HostAccount> reviewers = there.reviews().stream().map(HostMergeRequest.Review::reviewer);
        return Stream.concat(
                        Stream.of(there.author(), there.mergedBy()).filter(Objects::nonNull),
                        Stream.concat(ofCommits, reviewers))
                .toList();
    }
}
