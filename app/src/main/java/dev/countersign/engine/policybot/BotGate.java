package dev.countersign.engine.policybot;

import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import java.util.List;

/**
 * A policy-bot file as the server enforces it.
 *
 * @param passesWhenSkipped whether a change to which no rule applies may merge; policy-bot blocks it
 */
public record BotGate(String id, String name, BotPolicy policy, Directory directory, boolean passesWhenSkipped) {
    /** The verdict, and what is to be done on the host while it stands. */
    public record Ruling(PolicyOutcome outcome, List<ReviewRequest> reviewRequests, List<VoidedReview> voidedReviews) {}

    private static final String NO_RULE_APPLIES = "None of the policy's rules applies to this change, which policy-bot"
            + " takes for a block. Add a rule for such changes, or have the organization pass them.";

    public Ruling rule(Snapshot snapshot) {
        BotVerdict verdict = PolicyBotEngine.evaluate(id, name, policy, new PullRequest(snapshot, directory));
        PolicyOutcome plain = verdict.outcome();
        boolean uncovered = plain.status() == Status.SKIPPED && !passesWhenSkipped;
        return new Ruling(
                uncovered ? plain.restated(Status.PENDING, NO_RULE_APPLIES) : plain,
                verdict.reviewRequests(),
                verdict.voidedReviews());
    }
}
