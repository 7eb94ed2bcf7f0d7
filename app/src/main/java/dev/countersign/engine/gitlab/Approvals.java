package dev.countersign.engine.gitlab;

import dev.countersign.engine.Change;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** The approvals on a merge request, under the restrictions of all its violated policies. */
final class Approvals {
    private final Snapshot snapshot;
    private final Roster roster;
    private final Set<PolicySettings.Restriction> restrictions;
    private final Set<String> contributors = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    private final Map<String, Change.Review> newestReviews = new HashMap<>();
    private final SortedSet<String> everApproved = new TreeSet<>();
    private final Map<String, Optional<String>> bars = new HashMap<>();

    Approvals(Snapshot snapshot, Roster roster, Set<PolicySettings.Restriction> restrictions) {
        this.snapshot = snapshot;
        this.restrictions = restrictions;
        this.roster = roster;
        for (Change.Commit commit : snapshot.mergeRequest().commits()) {
            Optional.ofNullable(commit.author()).ifPresent(contributors::add);
            Optional.ofNullable(commit.committer()).ifPresent(contributors::add);
        }
        for (Change.Review review : snapshot.mergeRequest().reviews()) {
            if (review.state() != Change.ReviewState.COMMENTED) {
                // Hosts keep time in whole seconds, so a tie goes to the one that is listed later.
                newestReviews.merge(
                        review.user(), review, (kept, next) -> next.at().isBefore(kept.at()) ? kept : next);
            }
            if (review.state() == Change.ReviewState.APPROVED) {
                everApproved.add(review.user());
            }
        }
    }

    /** Whom the action names, sorted, whether or not they may approve this merge request. */
    List<String> named(Enforcement.ApprovalAction action, BoundPolicy policy) {
        return roster.named(action, policy);
    }

    /** Those of them who may approve this merge request. */
    List<String> eligible(List<String> named) {
        List<String> eligible = new ArrayList<>(named);
        eligible.removeIf(user -> bar(user).isPresent());
        return Collections.unmodifiableList(eligible);
    }

    /** Everyone who has approved at some time, whether or not it counts. */
    SortedSet<String> givers() {
        return everApproved;
    }

    /** Why this person cannot approve at all. */
    Optional<String> bar(String user) {
        return bars.computeIfAbsent(user, any -> bar(user, restrictions));
    }

    Optional<String> bar(String user, Set<PolicySettings.Restriction> under) {
        String barred = roster.barredBecause(user);
        if (barred != null) {
            return Optional.of(barred);
        }
        if (under.contains(PolicySettings.Restriction.PREVENT_APPROVAL_BY_AUTHOR)
                && user.equalsIgnoreCase(snapshot.mergeRequest().author())) {
            return Optional.of("is the author of the merge request");
        }
        if (under.contains(PolicySettings.Restriction.PREVENT_APPROVAL_BY_COMMIT_AUTHOR)
                && contributors.contains(user)) {
            return Optional.of("has a commit in the merge request");
        }
        return Optional.empty();
    }

    /** Why the approval of one of the {@link #givers} does not stand. */
    Optional<String> flaw(String user) {
        Change change = snapshot.mergeRequest();
        Change.Review review = Objects.requireNonNull(newestReviews.get(user));
        if (review.state() != Change.ReviewState.APPROVED) {
            return Optional.of(
                    review.state() == Change.ReviewState.DISMISSED
                            ? "had the approval dismissed"
                            : "requested changes after approving");
        }
        if (review.voidBecause() != null) {
            return Optional.of(review.voidBecause());
        }
        if (review.targetBranch() != null && !review.targetBranch().equals(change.targetBranch())) {
            return Optional.of("approved when the target branch was " + Wording.quote(review.targetBranch()));
        }
        if (restrictions.contains(PolicySettings.Restriction.REMOVE_APPROVALS_WITH_NEW_COMMIT)
                && !isOfPresentDiff(review, change)) {
            return Optional.of("approved before the latest push");
        }
        if (needsFreshLogin() && !review.reauthenticated()) {
            return Optional.of("approved without a fresh login");
        }
        return Optional.empty();
    }

    boolean needsFreshLogin() {
        return restrictions.contains(PolicySettings.Restriction.REQUIRE_PASSWORD_TO_APPROVE);
    }

    /** Those of these givers whose approval was made with a token that someone else issued. */
    List<Requirement.Delegated> delegated(List<String> users) {
        List<Requirement.Delegated> delegated = new ArrayList<>();
        for (String user : users) {
            String issuer = Objects.requireNonNull(newestReviews.get(user)).tokenIssuedBy();
            if (issuer != null) {
                delegated.add(new Requirement.Delegated(user, issuer));
            }
        }
        return List.copyOf(delegated);
    }

    private static boolean isOfPresentDiff(Change.Review review, Change change) {
        String patchId = change.patchId();
        return change.headSha().equals(review.sha())
                || (patchId != null && !patchId.isBlank() && patchId.equals(review.patchId()));
    }

    /** Why no approval can be trusted, when facts that bear on all of them are missing. */
    Optional<String> doubt() {
        if (snapshot.unknown().contains(Snapshot.Fact.USERS)) {
            return Optional.of(
                    "The project's members could not all be read, so no approval can be counted. Ask an owner to check the connection to the Git host.");
        }
        if (snapshot.unknown().contains(Snapshot.Fact.REVIEWS)) {
            return Optional.of(
                    "The reviews could not all be read, so no approval can be counted. Review again, or open a new merge request.");
        }
        if (snapshot.unknown().contains(Snapshot.Fact.COMMITS)
                && restrictions.contains(PolicySettings.Restriction.PREVENT_APPROVAL_BY_COMMIT_AUTHOR)) {
            return Optional.of(
                    "The commits could not all be read, so any approver may be the author of one. Push again, or split the merge request if it is very large.");
        }
        return Optional.empty();
    }
}
