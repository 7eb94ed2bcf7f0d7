package dev.countersign.engine;

import org.jspecify.annotations.Nullable;

/**
 * What one predicate found.
 *
 * @param name its key in the policy
 * @param asks what must be so, as a clause such as "the target branch matches main"
 * @param saw the values that settled it, or all that it looked at when no single one did
 * @param error why there is no answer, when the result is {@link Result#UNANSWERED}
 */
public record PredicateResult(
        String name,
        String asks,
        Result result,
        Sample saw,
        @Nullable EvaluationError error) {
    public enum Result {
        MET,
        UNMET,
        UNANSWERED
    }
}
