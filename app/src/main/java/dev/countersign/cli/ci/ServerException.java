package dev.countersign.cli.ci;

import org.jspecify.annotations.Nullable;

/** The server could not be reached, or refused. The message is fit for a job's log. */
public final class ServerException extends RuntimeException {
    private final boolean passing;

    ServerException(String message, boolean passing, @Nullable Throwable cause) {
        super(message, cause);
        this.passing = passing;
    }

    /** Whether the same request may well succeed in a moment. */
    boolean isPassing() {
        return passing;
    }
}
