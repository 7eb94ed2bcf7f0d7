package dev.countersign.engine.rego.builtins;

/** Ends an evaluation as an error. Taking the call for undefined instead could turn a rejection into a pass. */
public final class BuiltinLimitException extends RuntimeException {
    BuiltinLimitException(String sentence) {
        super(sentence);
    }
}
