package dev.countersign.engine.policybot;

import dev.countersign.engine.EvaluationError;

/** A question that the facts or the policy leave without an answer. It fails the rule that asked it. */
final class UnanswerableException extends RuntimeException {
    private final EvaluationError.Code code;

    UnanswerableException(EvaluationError.Code code, String message) {
        // An expected outcome, which nobody traces.
        super(message, null, /* enableSuppression= */ false, /* writableStackTrace= */ false);
        this.code = code;
    }

    EvaluationError error() {
        return new EvaluationError(code, null, String.valueOf(getMessage()));
    }
}
