package dev.countersign.engine.gitlab;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Wording;
import java.util.List;

/**
 * Which of a policy's rules apply to a merge request.
 *
 * @param whyNone the sentence to show when none does
 */
record Reach(List<PolicyRule> rules, String whyNone) {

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
                : new Reach(rules, "");
    }

    private static Reach none(String why) {
        return new Reach(List.of(), why);
    }
}
