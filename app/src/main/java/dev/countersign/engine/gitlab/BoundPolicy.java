package dev.countersign.engine.gitlab;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import java.util.List;
import java.util.stream.Stream;

/**
 * A policy as its caller holds it.
 *
 * @param id the caller's key, which comes back on the outcome
 * @param bindings a name with a binding matches by that number only, and a null number matches nothing; a name without
 *     one matches by name, in any case. An id can be bound too, as {@link Reference#nameOfId}
 * @param linked whether the caller has already found the project in scope, so that the scope is not tested again
 */
public record BoundPolicy(String id, ApprovalPolicy policy, List<Reference.Binding> bindings, boolean linked) {

    /** Like {@link ApprovalPolicy#coversBranch}, but an exception's {@code full_path} follows its binding. */
    public boolean coversBranch(String branch, Snapshot.ProjectFacts project) {
        return !rulesCovering(branch, project).isEmpty();
    }

    public List<PolicyRule> rulesCovering(String branch, Snapshot.ProjectFacts project) {
        return policy.rulesFor(branch, project, new Names(bindings));
    }

    /** Whether the policy forbids removing the branch rules of this group. */
    public boolean locksBranchRulesOf(Snapshot.GroupRef group) {
        PolicySettings settings = policy.settings();
        return settings.blockGroupBranchModification()
                && !new Names(bindings).anyGroupMatches(settings.groupBranchExceptions(), List.of(group));
    }

    /** One for each {@code require_approval} action that requires any, and one for {@code bypass_settings}. */
    public List<ApproverPool> pools() {
        Names names = new Names(bindings);
        return Stream.concat(
                        policy.enforcement().actions().stream()
                                .filter(action -> action.required() > 0)
                                .map(action -> action.approvers().bound(names, action.required())),
                        Stream.of(bypassPool()))
                .toList();
    }

    public ApproverPool bypassPool() {
        return policy.enforcement().bypass().people().bound(new Names(bindings), 0);
    }

    /** The numbers of the users who may push in spite of it, and nothing more. */
    public List<Long> pushingAccounts() {
        return new Names(bindings).numbers(policy.enforcement().bypass().pushers(), Reference.Kind.USER);
    }
}
