package dev.countersign.reports;

import org.jspecify.annotations.Nullable;

/** A report cannot be used. The message tells its uploader what is wrong, and quotes nothing that could be a secret. */
public final class InvalidReportException extends RuntimeException {
    private final boolean tooLarge;

    public InvalidReportException(String message, boolean tooLarge, @Nullable Throwable cause) {
        super(message, cause);
        this.tooLarge = tooLarge;
    }

    public boolean tooLarge() {
        return tooLarge;
    }
}
