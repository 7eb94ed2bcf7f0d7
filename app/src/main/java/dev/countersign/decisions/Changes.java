package dev.countersign.decisions;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.mergerequests.Comment;
import dev.countersign.mergerequests.Comments;
import dev.countersign.mergerequests.Facts;
import dev.countersign.mergerequests.HoldingWaivers;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.mergerequests.Review;
import dev.countersign.mergerequests.Reviews;
import dev.countersign.mergerequests.Strangers;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import dev.countersign.policies.Governance;
import java.util.ArrayList;
import java.util.HashMap;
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
    private final HoldingWaivers waivers;
    private final Map<UUID, User> users;
    private final Map<UUID, List<Users.Alias>> aliases;

    private final Map<UUID, List<Comment>> comments;

    /** Reads what all these merge requests need, in a few queries. Comments are read only for those that are given. */
    Changes(Tx tx, List<MergeRequest> mergeRequests, List<UUID> withComments) {
        this.comments = withComments.isEmpty() ? Map.of() : Comments.of(tx, withComments);
        List<UUID> keys = mergeRequests.stream().map(MergeRequest::key).toList();
        this.facts = MergeRequests.facts(tx, keys);
        this.reviews = Reviews.of(tx, keys);
        this.waivers = new HoldingWaivers(tx, mergeRequests);
        Set<UUID> people = new HashSet<>();
        waivers.people().forEach(people::add);
        mergeRequests.forEach(mergeRequest -> people.add(mergeRequest.authorKey()));
        reviews.values().stream()
                .flatMap(List::stream)
                .flatMap(review -> Stream.of(review.userKey(), review.tokenIssuerKey()))
                .filter(Objects::nonNull)
                .forEach(people::add);
        for (Facts own : facts.values()) {
            for (Facts.Commit commit : own.commits()) {
                people.add(commit.author());
                people.add(commit.committer());
                people.add(
                        commit.signature() == null ? null : commit.signature().signer());
            }
        }
        comments.values().stream().flatMap(List::stream).forEach(comment -> {
            people.add(comment.userKey());
            people.add(comment.changedBy());
        });
        people.remove(null);
        this.users = Users.byKey(tx, people);
        this.aliases = Users.mergedInto(tx, users.values());
    }

    List<Snapshot.Fact> unknown(MergeRequest mergeRequest) {
        return factsOf(mergeRequest).unknown();
    }

    List<String> policyFileFaults(MergeRequest mergeRequest) {
        return factsOf(mergeRequest).policyFileFaults();
    }

    /** The authors under all their names. */
    Set<UUID> authors(MergeRequest mergeRequest) {
        Set<UUID> authors = new HashSet<>();
        for (UUID key : factsOf(mergeRequest).authors(mergeRequest)) {
            UUID person = user(key).key();
            authors.add(person);
            aliases.getOrDefault(person, List.of()).forEach(alias -> authors.add(alias.key()));
        }
        return authors;
    }

    /** What strangers have done through our API does not count. */
    Change of(MergeRequest mergeRequest, Set<UUID> strangers, Governance governance) {
        Facts own = factsOf(mergeRequest);
        Lifts lifts = new Lifts(waivers, mergeRequest, () -> authors(mergeRequest), strangers, this::user);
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
                reviews(mergeRequest, strangers),
                comments(mergeRequest),
                lifts.bypasses(),
                lifts.waivers(),
                governance.exempting(mergeRequest.authorKey()).stream()
                        .map(policy -> new Change.Exemption(
                                policy, mergeRequest.authorKey().equals(own.solePusher())))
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

    private List<Change.Review> reviews(MergeRequest mergeRequest, Set<UUID> strangers) {
        List<Change.Review> all = new ArrayList<>();
        Map<User, Review> provedFresh = new HashMap<>();
        Map<String, Comment> editedTexts = new HashMap<>();
        commentsOf(mergeRequest).filter(Comment::ofReview).forEach(text -> editedTexts.put(text.externalId(), text));
        for (Review review : reviewsOf(mergeRequest)) {
            if (review.onHost()
                    ? mergeRequest.wasMergedOnHostBefore(review.submittedAt())
                    : mergeRequest.wasMergedBefore(review.submittedAt())) {
                continue;
            }
            User user = user(review.userKey());
            String voidBecause = voidBecause(review, user, strangers);
            // Approving again, say on the host, takes nothing away from the same approval given with a fresh login.
            Review earlier = provedFresh.get(user);
            boolean fresh =
                    voidBecause == null && (review.freshLogin() || (earlier != null && earlier.repeats(review)));
            if (review.state() != Change.ReviewState.COMMENTED) {
                provedFresh.put(user, fresh ? review : null);
            }
            if (review.takesBack()) {
                // policy-bot would go on counting them, since on its host a dismissal changes the review itself.
                // A further rejection lifts no earlier one, whose words a policy may be looking for.
                boolean relents = review.state() == Change.ReviewState.DISMISSED && voidBecause == null;
                all.removeIf(older -> older.user().equals(user.username())
                        && (older.state() == Change.ReviewState.APPROVED
                                || (older.state() == Change.ReviewState.CHANGES_REQUESTED && relents)));
            }
            Comment edited = editedTexts.get(review.externalId());
            all.add(new Change.Review(
                    user.username(),
                    review.state(),
                    review.submittedAt(),
                    review.sha(),
                    review.targetBranch(),
                    edited == null ? review.body() : edited.isWriters() ? edited.body() : "",
                    edited == null ? null : edited.editedAt(),
                    fresh,
                    review.patchId(),
                    usernameIfAny(review.tokenIssuerKey()),
                    voidBecause));
        }
        return all;
    }

    /** A review that only comments is a comment to policy-bot, so one whose text was changed by another joins them. */
    private List<Change.Comment> comments(MergeRequest mergeRequest) {
        return commentsOf(mergeRequest)
                .filter(comment -> !comment.ofReview()
                        || (!comment.isWriters() && onlyComments(mergeRequest, comment.externalId())))
                .map(comment -> new Change.Comment(
                        username(comment.userKey()),
                        comment.body(),
                        comment.createdAt(),
                        comment.editedAt(),
                        comment.patchId(),
                        comment.sha(),
                        comment.targetBranch(),
                        isTakenBack(mergeRequest, comment)
                                ? "approved in a comment, and has taken that back"
                                : voidBecause(comment),
                        comment.writersTexts()))
                .toList();
    }

    private boolean isTakenBack(MergeRequest mergeRequest, Comment comment) {
        return reviewsOf(mergeRequest).stream()
                .anyMatch(review -> review.takesBack()
                        && !mergeRequest.wasMergedBefore(review.submittedAt())
                        && user(review.userKey()).equals(user(comment.userKey()))
                        && review.submittedAt().isAfter(requireNonNullElse(comment.editedAt(), comment.createdAt())));
    }

    private boolean onlyComments(MergeRequest mergeRequest, String reviewId) {
        return reviewsOf(mergeRequest).stream()
                .anyMatch(review ->
                        reviewId.equals(review.externalId()) && review.state() == Change.ReviewState.COMMENTED);
    }

    private Stream<Comment> commentsOf(MergeRequest mergeRequest) {
        return comments.getOrDefault(mergeRequest.key(), List.of()).stream()
                .filter(comment -> !mergeRequest.wasMergedOnHostBefore(comment.createdAt()));
    }

    private @Nullable String voidBecause(Comment comment) {
        if (comment.isWriters()) {
            return user(comment.userKey()).blocked() ? User.BLOCKED : comment.voidBecause();
        }
        if (comment.changedBy() != null) {
            return "approved in a comment that " + username(comment.changedBy()) + " has "
                    + (comment.deleted() ? "deleted" : "edited");
        }
        return comment.deleted()
                ? "approved in a comment that has been deleted"
                : "approved in a comment that has been edited, and nothing shows by whom";
    }

    private static @Nullable String voidBecause(Review review, User user, Set<UUID> strangers) {
        if (user.blocked()) {
            return User.BLOCKED;
        }
        return !review.onHost() && strangers.contains(review.userKey()) ? Strangers.PHRASE : review.voidBecause();
    }

    private List<Review> reviewsOf(MergeRequest mergeRequest) {
        return reviews.getOrDefault(mergeRequest.key(), List.of());
    }

    private @Nullable String usernameIfAny(@Nullable UUID key) {
        return key == null ? null : username(key);
    }

    private String username(UUID key) {
        return user(key).username();
    }

    private User user(UUID key) {
        return requireNonNull(users.get(key));
    }
}
