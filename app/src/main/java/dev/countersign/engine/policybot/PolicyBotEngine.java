package dev.countersign.engine.policybot;

import dev.countersign.engine.Decision;
import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Waiving;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;

/** Decides a merge request by a policy-bot file. */
public final class PolicyBotEngine {
    private static final int LONGEST_SUMMARY = 1_000;

    private PolicyBotEngine() {}

    /** Decides by one file alone. One that is invalid, or only points to another, gives an error. */
    public static Decision evaluateFile(PolicyBotFile file, String name, Snapshot snapshot) {
        PolicyOutcome outcome;
        if (file.content() instanceof BotPolicy policy) {
            outcome = evaluate("file", name, policy, snapshot).outcome();
        } else if (file.content() instanceof RemotePointer pointer) {
            outcome = PolicyOutcome.unreadable(
                    "file",
                    name,
                    "This file only points to a policy in " + Wording.quote(pointer.repository())
                            + ". Evaluate that one instead.");
        } else {
            outcome = PolicyOutcome.unreadable("file", name, file.errors());
        }
        return Waiving.over(new Decision(outcome.status(), List.of(outcome), null), snapshot);
    }

    /**
     * The id and the name are the caller's, and go into the outcome. Its status is {@code SKIPPED} when no rule applies,
     * which passes here and blocks in policy-bot, so a gate has to choose.
     */
    public static BotVerdict evaluate(String id, String name, BotPolicy policy, Snapshot snapshot) {
        return evaluate(id, name, policy, new PullRequest(snapshot, null));
    }

    static BotVerdict evaluate(String id, String name, BotPolicy policy, PullRequest request) {
        List<Judgement> rules = new ArrayList<>(policy.rules().size());
        List<Requirement> requirements = new ArrayList<>();
        List<EvaluationError> errors = new ArrayList<>();
        List<ReviewRequest.Wish> wishes = new ArrayList<>();
        List<VoidedReview> voided = new ArrayList<>();
        for (int i = 0; i < policy.rules().size(); i++) {
            RuleTrial trial = new RuleTrial(policy.rules().get(i), request);
            DecisionNode node = trial.judgement().node();
            rules.add(trial.judgement());
            if (node.error() != null) {
                errors.add(node.error());
            }
            if (!node.approvals().isEmpty()) {
                trial.addRequirementsTo(requirements);
                wishes.addAll(trial.wishes());
                voided.addAll(trial.voided());
            }
        }
        List<VoidedReview> toDismiss = errors.isEmpty() ? voided : List.of();
        DecisionNode disapproval = policy.disapproval().judge(request);
        if (disapproval.error() != null) {
            errors.add(disapproval.error());
        }
        DecisionNode root = root(policy.approval().judge(rules), disapproval, policy, rules);
        PolicyOutcome outcome = new PolicyOutcome(
                id,
                name,
                root.status(),
                root.summary(),
                List.copyOf(requirements),
                List.of(),
                root.status().passes() ? List.of() : List.copyOf(errors),
                /* warnOnly= */ false,
                /* wantsComment= */ false,
                root);
        return new BotVerdict(outcome, request, wishes, toDismiss);
    }

    private static DecisionNode root(
            Judgement approval, DecisionNode disapproval, BotPolicy policy, List<Judgement> rules) {
        String summary;
        if (disapproval.status() != Status.SKIPPED) {
            summary = approval.status() == Status.ERROR
                    ? disapproval.summary() + " " + approval.gist()
                    : disapproval.summary();
        } else {
            summary = switch (approval.status()) {
                case ERROR, REJECTED -> approval.gist();
                case PENDING -> "Needs " + approval.gist() + ".";
                case APPROVED -> approvedSummary(policy, rules);
                case SKIPPED -> "None of the policy's rules applies to this change.";
            };
        }
        return DecisionNode.over(
                DecisionNode.Kind.POLICY,
                "policy",
                approval.status().worse(disapproval.status()),
                Wording.shorten(summary, LONGEST_SUMMARY),
                List.of(approval.node(), disapproval));
    }

    private static String approvedSummary(BotPolicy policy, List<Judgement> rules) {
        List<String> met = new ArrayList<>();
        for (int i = 0; i < rules.size(); i++) {
            if (rules.get(i).status() == Status.APPROVED) {
                met.add(policy.rules().get(i).label());
            }
        }
        return met.isEmpty() ? "The policy lists no rule, so nothing is needed." : "Meets " + Wording.all(met) + ".";
    }
}
