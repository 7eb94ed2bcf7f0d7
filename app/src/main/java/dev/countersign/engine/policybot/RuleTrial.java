package dev.countersign.engine.policybot;

import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PredicateResult;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Sample;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** One rule, judged on one merge request. */
final class RuleTrial {
    private static final int MOST_NEEDS_TOLD = 3;

    private final ApprovalRule rule;
    private final List<PredicateResult> predicates;
    private final List<DecisionNode.Approvals> approvals = new ArrayList<>();
    private final List<ReviewRequest.Wish> wishes = new ArrayList<>();
    private List<PredicateResult> conditions = List.of();
    private List<VoidedReview> voided = List.of();
    private final Judgement judgement;

    RuleTrial(ApprovalRule rule, PullRequest request) {
        this.rule = rule;
        this.predicates = rule.predicates().ask(request);
        this.judgement = judge(request);
    }

    Judgement judgement() {
        return judgement;
    }

    void addRequirementsTo(List<Requirement> all) {
        approvals.forEach(pool -> all.add(pool.requirement()));
    }

    List<ReviewRequest.Wish> wishes() {
        return wishes;
    }

    List<VoidedReview> voided() {
        return voided;
    }

    private Judgement judge(PullRequest request) {
        PredicateResult obstacle = Predicates.firstOrFailed(predicates, PredicateResult.Result.UNMET);
        if (obstacle != null) {
            return obstacle.error() == null
                    ? verdict(Status.SKIPPED, rule.predicates().whenUnmet(obstacle), "")
                    : failure(obstacle.error());
        }
        conditions = rule.requires().conditions().ask(request);
        try {
            countApprovals(request);
        } catch (UnanswerableException e) {
            return failure(e.error());
        }
        for (int i = 0; i < conditions.size(); i++) {
            PredicateResult condition = conditions.get(i);
            if (condition.error() != null) {
                return failure(condition.error());
            }
        }
        List<String> needs = needs();
        if (needs.isEmpty()) {
            return verdict(Status.APPROVED, approvedSummary(), "");
        }
        int told = Math.min(needs.size(), MOST_NEEDS_TOLD);
        String need = needs.size() == 1
                ? needs.get(0)
                : String.join(", and ", needs.subList(0, told)) + Phrases.more(needs.size() - told);
        return verdict(Status.PENDING, "Needs " + need + ".", need + " for " + rule.label());
    }

    private void countApprovals(PullRequest request) {
        ApprovalRule.Requires requires = rule.requires();
        if (requires.count() == 0 && !requires.codeowners()) {
            return;
        }
        Ballot ballot = request.ballot(rule.options());
        voided = ballot.voided();
        if (requires.count() > 0) {
            Requirement counted =
                    ballot.count(rule.name(), requires.count(), requires.actors(), "is not among the rule's approvers");
            add(new DecisionNode.Approvals(requires.from(), null, counted), requires.actors());
        }
        if (requires.codeowners()) {
            for (OwnedFiles owned : OwnedFiles.of(request)) {
                Requirement counted = ballot.count(
                        rule.name() + " (" + owned.from() + ")", 1, owned.owners(), "does not own these files");
                add(new DecisionNode.Approvals(owned.from(), Sample.of(owned.paths()), counted), owned.owners());
            }
        }
    }

    private void add(DecisionNode.Approvals pool, Actors actors) {
        approvals.add(pool);
        RuleOptions.RequestReview wish = rule.options().requestReview();
        Requirement requirement = pool.requirement();
        if (wish != null && requirement.left() > 0) {
            wishes.add(new ReviewRequest.Wish(rule.name(), wish, actors, requirement));
        }
    }

    private List<String> needs() {
        List<String> needs = new ArrayList<>();
        for (DecisionNode.Approvals pool : approvals) {
            if (pool.requirement().left() > 0) {
                needs.add(need(pool));
            }
        }
        for (int i = 0; i < conditions.size(); i++) {
            PredicateResult condition = conditions.get(i);
            if (condition.result() == PredicateResult.Result.UNMET) {
                needs.add("that " + condition.asks() + Phrases.seen(condition.saw()));
            }
        }
        return needs;
    }

    private String need(DecisionNode.Approvals pool) {
        Requirement owed = pool.requirement();
        Sample files = pool.files();
        String of = files == null
                ? ""
                : " of " + files.values().get(0) + Phrases.more(files.values().size() + files.omitted() - 1);
        String shortfall = !owed.invalid()
                ? ""
                : owed.eligible().isEmpty()
                        ? " (nobody can give one)"
                        : " (only " + owed.eligible().size() + " can approve)";
        return Wording.count(owed.left(), owed.approvedBy().isEmpty() ? "approval" : "more approval") + of + " from "
                + pool.from() + rule.how() + shortfall;
    }

    private String approvedSummary() {
        if (approvals.isEmpty()) {
            return conditions.isEmpty() ? "Needs no approval." : "Its conditions are met.";
        }
        if (approvals.size() == 1) {
            return "Approved by " + Wording.all(approvals.get(0).requirement().markedApprovers()) + ".";
        }
        Set<String> approvers = new TreeSet<>();
        approvals.forEach(pool -> approvers.addAll(pool.requirement().markedApprovers()));
        return "Approved by " + Wording.all(approvers) + ".";
    }

    private Judgement verdict(Status status, String summary, String gist) {
        return new Judgement(node(status, summary, null), gist);
    }

    /** Half a count would mislead, so a rule that fails shows none and asks nobody. */
    private Judgement failure(EvaluationError cause) {
        approvals.clear();
        wishes.clear();
        String message = "The rule " + rule.label() + " cannot be judged. " + cause.message();
        return new Judgement(
                node(Status.ERROR, cause.message(), new EvaluationError(cause.code(), null, message)), message);
    }

    private DecisionNode node(Status status, String summary, @Nullable EvaluationError error) {
        return new DecisionNode(
                DecisionNode.Kind.RULE,
                rule.name(),
                rule.description(),
                status,
                summary,
                predicates,
                conditions,
                List.copyOf(approvals),
                error,
                List.of());
    }
}
