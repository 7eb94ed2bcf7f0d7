package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.mergerequests.Bypasses;
import dev.countersign.mergerequests.Facts;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Review;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns stored merge requests into the engine's form, in which people are usernames. */
final class Changes {
    private final Map<UUID, Facts> facts;
    private final Map<UUID, List<Review>> reviews;
    private final Map<UUID, List<Bypasses.Bypass>> bypasses;
    private final Map<UUID, User> users;

    /** Reads what all these merge requests need, in four queries. */
    Changes(Tx tx, List<MergeRequest> mergeRequests) {
        List<UUID> keys = mergeRequests.stream().map(MergeRequest::key).toList();
        this.facts = MergeRequests.facts(tx, keys);
        this.reviews = Reviews.of(tx, keys);
        this.bypasses = Bypasses.of(tx, keys);
        Set<UUID> people = new HashSet<>();
        bypasses.values().forEach(list -> list.forEach(bypass -> people.add(bypass.userKey())));
        mergeRequests.forEach(mergeRequest -> people.add(mergeRequest.authorKey()));
        reviews.values().forEach(list -> list.forEach(review -> people.add(review.userKey())));
        facts.values().stream()
                .flatMap(each -> each.commits().stream())
                .flatMap(commit -> Stream.of(
                        commit.author(),
                        commit.committer(),
                        commit.signature() == null ? null : commit.signature().signer()))
                .filter(Objects::nonNull)
                .forEach(people::add);
        this.users = Users.byKey(tx, people);
    }

    List<Snapshot.Fact> unknown(MergeRequest mergeRequest) {
        return factsOf(mergeRequest).unknown();
    }

    Set<UUID> authors(MergeRequest mergeRequest) {
        return factsOf(mergeRequest).authors(mergeRequest);
    }

    Change of(MergeRequest mergeRequest) {
        Facts own = factsOf(mergeRequest);
        return new Change(
                mergeRequest.number(),
                mergeRequest.title(),
                own.body(),
                own.bodyEditedAt(),
                username(mergeRequest.authorKey()),
                mergeRequest.createdAt(),
                own.draft(),
                mergeRequest.sourceBranch(),
                mergeRequest.targetBranch(),
                mergeRequest.headSha(),
                own.labels(),
                own.files(),
                own.commits().stream().map(this::commit).toList(),
                reviews.getOrDefault(mergeRequest.key(), List.of()).stream()
                        .map(this::review)
                        .toList(),
                List.of(),
                bypasses.getOrDefault(mergeRequest.key(), List.of()).stream()
                        .map(bypass ->
                                new Change.Bypass(bypass.policyId(), username(bypass.userKey()), bypass.reason()))
                        .toList(),
                own.statuses(),
                own.workflows(),
                mergeRequest.patchId());
    }

    private Facts factsOf(MergeRequest mergeRequest) {
        return requireNonNull(facts.get(mergeRequest.key()));
    }

    private Change.Commit commit(Facts.Commit commit) {
        Facts.Signature signature = commit.signature();
        return new Change.Commit(
                commit.sha(),
                commit.parents(),
                usernameIfAny(commit.author()),
                usernameIfAny(commit.committer()),
                commit.pushedAt(),
                commit.viaWeb(),
                signature == null
                        ? null
                        : new Change.Signature(
                                signature.type(),
                                signature.valid(),
                                usernameIfAny(signature.signer()),
                                signature.keyId()));
    }

    /** Neither an access token nor a review on a host proves a fresh login. */
    private Change.Review review(Review review) {
        return new Change.Review(
                username(review.userKey()),
                review.state(),
                review.submittedAt(),
                review.sha(),
                review.targetBranch(),
                review.body(),
                null,
                /* reauthenticated= */ false,
                review.patchId());
    }

    private @Nullable String usernameIfAny(@Nullable UUID key) {
        return key == null ? null : username(key);
    }

    private String username(UUID key) {
        return requireNonNull(users.get(key)).username();
    }
}
