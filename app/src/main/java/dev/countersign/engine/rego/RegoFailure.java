package dev.countersign.engine.rego;

import org.jspecify.annotations.Nullable;

/** A policy could not be run to its end. The message is a sentence for its author. */
public final class RegoFailure extends Exception {
    private final boolean passing;

    public RegoFailure(String sentence) {
        this(sentence, /* passing= */ false, null);
    }

    public RegoFailure(String sentence, boolean passing, @Nullable Throwable cause) {
        super(sentence, cause);
        this.passing = passing;
    }

    /** Whether the machine was too busy, so that the same evaluation may well succeed later. */
    public boolean isPassing() {
        return passing;
    }
}
