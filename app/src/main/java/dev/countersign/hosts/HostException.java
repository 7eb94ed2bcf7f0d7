package dev.countersign.hosts;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** A call to a host failed. The message is fit for the connection's owner, and holds no credential. */
public final class HostException extends RuntimeException {
    public enum Reason {
        /** No answer, a server error or an unreadable one: worth trying again. */
        UNAVAILABLE,
        /** The host's rate limit leaves no room for it until {@link #retryAfter} has passed. */
        RATE_LIMITED,
        /** The operator does not allow connections to this address. */
        ADDRESS_REFUSED,
        /** The credential is wrong or revoked. */
        UNAUTHENTICATED,
        /** The credential lacks a right, or the host refused this one request. */
        REFUSED
    }

    private final Reason reason;
    private final Duration retryAfter;

    public HostException(Reason reason, String message, @Nullable Throwable cause) {
        this(reason, message, Duration.ZERO, cause);
    }

    public HostException(Reason reason, String message, Duration retryAfter, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
        this.retryAfter = retryAfter;
    }

    public static HostException refused(String message) {
        return new HostException(Reason.REFUSED, message, null);
    }

    public static HostException unavailable(String message) {
        return new HostException(Reason.UNAVAILABLE, message, null);
    }

    /** How long the host asked us to wait; zero if it did not say. */
    public Duration retryAfter() {
        return retryAfter;
    }

    public Reason reason() {
        return reason;
    }

    /** For a caller that can go on without what the host refuses. Any other failure is worth trying again. */
    public void rethrowUnlessRefused() {
        if (reason != Reason.REFUSED) {
            throw this;
        }
    }
}
