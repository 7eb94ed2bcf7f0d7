package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.RepositoryPermission;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import java.util.List;
import java.util.Optional;

/**
 * A policy-bot file as the server enforces it.
 *
 * @param warnOnly whether a developer may dismiss its verdict
 * @param passesWhenSkipped whether a change to which no rule applies may merge; policy-bot blocks it
 */
public record BotGate(
        String id, String name, BotPolicy policy, Directory directory, boolean warnOnly, boolean passesWhenSkipped) {

    /** The verdict, and what is to be done on the host while it stands. */
    public record Ruling(PolicyOutcome outcome, List<ReviewRequest> reviewRequests, List<VoidedReview> voidedReviews) {}

    private static final String NO_RULE_APPLIES = "None of the policy's rules applies to this change, which policy-bot"
            + " takes for a block. Add a rule for such changes, or have the organization pass them.";

    public Ruling rule(Snapshot snapshot) {
        BotVerdict verdict = PolicyBotEngine.evaluate(id, name, policy, new PullRequest(snapshot, directory));
        PolicyOutcome plain = verdict.outcome();
        boolean uncovered = plain.status() == Status.SKIPPED && !passesWhenSkipped;
        Optional<Change.Bypass> dismissal =
                plain.status().passes() && !uncovered ? Optional.empty() : dismissal(snapshot);
        if (dismissal.isPresent()) {
            String summary = dismissal.get().user() + " dismissed its warning: "
                    + Wording.quote(dismissal.get().reason()) + ".";
            return new Ruling(restated(plain, Status.APPROVED, summary), List.of(), List.of());
        }
        return new Ruling(
                uncovered
                        ? restated(plain, Status.PENDING, NO_RULE_APPLIES)
                        : restated(plain, plain.status(), plain.summary()),
                verdict.reviewRequests(),
                verdict.voidedReviews());
    }

    public boolean mayBeDismissedBy(String username) {
        return warnOnly
                && directory.people().stream()
                        .filter(person -> person.username().equals(username) && person.barredBecause() == null)
                        .map(Snapshot.Person::permission)
                        .anyMatch(held -> held != null && held.compareTo(RepositoryPermission.WRITE) >= 0);
    }

    private Optional<Change.Bypass> dismissal(Snapshot snapshot) {
        return snapshot.mergeRequest().bypasses().stream()
                .filter(bypass -> bypass.policy().equals(id) && mayBeDismissedBy(bypass.user()))
                .findFirst();
    }

    private PolicyOutcome restated(PolicyOutcome plain, Status status, String summary) {
        boolean waived = status.passes() && !plain.status().passes();
        return new PolicyOutcome(
                id,
                name,
                status,
                warnOnly && !status.passes() ? summary + " It only warns, so a developer may dismiss it." : summary,
                waived ? List.of() : plain.requirements(),
                plain.violations(),
                waived ? List.of() : plain.errors(),
                warnOnly,
                plain.wantsComment(),
                plain.tree());
    }
}
