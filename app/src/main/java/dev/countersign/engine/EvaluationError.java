package dev.countersign.engine;

import org.jspecify.annotations.Nullable;

/**
 * Why a rule could not be judged or met.
 *
 * @param ruleType null when the error is not one rule's
 * @param message says what is wrong and what to do about it
 */
public record EvaluationError(Code code, @Nullable RuleType ruleType, String message) {
    public enum Code {
        SCANS_PENDING,
        SCAN_REMOVED,
        SCAN_NOT_SUCCEEDED,
        ARTIFACTS_MISSING,
        TARGET_PIPELINE_MISSING,
        INVALID_APPROVERS,
        FACTS_UNKNOWN,
        POLICY_UNREADABLE
    }
}
