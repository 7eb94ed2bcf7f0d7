package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Change;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.util.List;

/**
 * Which of a policy's rules apply to a merge request.
 *
 * @param whyNone the sentence to show when none does
 * @param remark about a bot's exemption, after a space
 */
record Reach(List<PolicyRule> rules, String whyNone, String remark) {

    static Reach of(BoundPolicy bound, Snapshot snapshot) {
        ApprovalPolicy policy = bound.policy();
        Names names = new Names(bound.bindings());
        Change change = snapshot.mergeRequest();

        if (!policy.enabled()) {
            return none("The policy is disabled.");
        }
        if (!bound.linked() && !policy.scope().includes(snapshot.project(), names)) {
            return none("The project is outside the policy's scope.");
        }
        if (!BranchPattern.matchesAny(snapshot.project().protectedBranches(), change.targetBranch())) {
            return none("The target branch " + Wording.quote(change.targetBranch())
                    + " is not protected, and policies apply to protected branches only.");
        }
        if (policy.enforcement().bypass().exempts(change)) {
            return none("The policy exempts merge requests from " + Wording.quote(change.sourceBranch()) + " into "
                    + Wording.quote(change.targetBranch()) + ".");
        }
        List<PolicyRule> rules = policy.rulesFor(change.targetBranch(), snapshot.project(), names);
        return rules.isEmpty()
                ? none("No rule covers the target branch " + Wording.quote(change.targetBranch()) + ".")
                : lessExemption(rules, bound, change);
    }

    private static Reach lessExemption(List<PolicyRule> rules, BoundPolicy bound, Change change) {
        Change.Exemption exemption = change.exemptions().isEmpty()
                ? null
                : change.exemptions().stream()
                        .filter(each -> each.policy().equals(bound.id())
                                || each.policy().equals(bound.policy().name()))
                        .findFirst()
                        .orElse(null);
        if (exemption == null || rules.stream().noneMatch(rule -> rule.type() == RuleType.ANY_MERGE_REQUEST)) {
            return new Reach(rules, "", "");
        }
        if (!exemption.pushedAll()) {
            return new Reach(
                    rules,
                    "",
                    " The bot " + change.author() + " is exempt only when the host shows that it pushed every commit.");
        }
        String exempt = "The bot " + change.author()
                + " pushed every commit, so it is exempt from the any_merge_request rules.";
        return new Reach(
                rules.stream()
                        .filter(rule -> rule.type() != RuleType.ANY_MERGE_REQUEST)
                        .toList(),
                exempt,
                " " + exempt);
    }

    private static Reach none(String why) {
        return new Reach(List.of(), why, "");
    }
}
