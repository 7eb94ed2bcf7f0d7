package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Violation;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** What one rule found, before the policy's fallback and approvals are weighed. */
record RuleResult(List<Violation> violations, List<EvaluationError> errors, Optional<Instant> recheckAt) {
    static final RuleResult PASSED = new RuleResult(List.of(), List.of(), Optional.empty());

    static RuleResult unjudged(EvaluationError error) {
        return new RuleResult(List.of(), List.of(error), Optional.empty());
    }
}
