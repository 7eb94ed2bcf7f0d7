package dev.countersign.platform;

/** The server cannot start as it is set up. The message tells the operator what to change. */
public final class StartupException extends RuntimeException {
    public StartupException(String message) {
        super(message);
    }

    public StartupException(String message, Throwable cause) {
        super(message, cause);
    }
}
