package dev.countersign.engine.rego;

/** A policy could not be run to its end. The message is a sentence for its author. */
public final class RegoFailure extends Exception {
    public RegoFailure(String sentence) {
        super(sentence);
    }

    public RegoFailure(String sentence, Throwable cause) {
        super(sentence, cause);
    }
}
