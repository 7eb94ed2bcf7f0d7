package dev.countersign.engine;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One step in a policy whose rules combine. The root holds the approval side, and then the disapproval side.
 *
 * @param description the author's own words about a rule
 * @param summary a sentence that explains the status
 * @param predicates those under {@code if}, which say whether the rule applies
 * @param conditions those that must hold before the rule is met
 * @param approvals what a rule that applies asks of people
 * @param error why a rule or the disapproval could not be judged
 */
public record DecisionNode(
        Kind kind,
        String name,
        @Nullable String description,
        Status status,
        String summary,
        List<PredicateResult> predicates,
        List<PredicateResult> conditions,
        List<Approvals> approvals,
        @Nullable EvaluationError error,
        List<DecisionNode> children) {

    public enum Kind {
        POLICY,
        AND,
        OR,
        RULE,
        DISAPPROVAL
    }

    /**
     * Approvals from one pool of people.
     *
     * @param from the pool as the policy or CODEOWNERS names it, such as "the team acme/core"
     * @param files for code owners, the changed files that they own
     */
    public record Approvals(String from, @Nullable Sample files, Requirement requirement) {}

    public static DecisionNode over(
            Kind kind, String name, Status status, String summary, List<DecisionNode> children) {
        return new DecisionNode(kind, name, null, status, summary, List.of(), List.of(), List.of(), null, children);
    }

    /** The rules at and below this node, in the order of the policy. One that is mentioned twice comes twice. */
    public Stream<DecisionNode> rules() {
        return kind == Kind.RULE ? Stream.of(this) : children.stream().flatMap(DecisionNode::rules);
    }
}
