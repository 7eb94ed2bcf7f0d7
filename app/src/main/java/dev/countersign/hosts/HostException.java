package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/** A call to a host failed. The message is fit for the connection's owner, and holds no credential. */
public final class HostException extends RuntimeException {
    public enum Reason {
        /** No answer, a server error or an unreadable one: worth trying again. */
        UNAVAILABLE,
        /** The operator does not allow connections to this address. */
        ADDRESS_REFUSED,
        /** The credential is wrong or revoked. */
        UNAUTHENTICATED,
        /** The credential lacks a right, or the host refused this one request. */
        REFUSED
    }

    private final Reason reason;

    public HostException(Reason reason, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.reason = reason;
    }

    public Reason reason() {
        return reason;
    }
}
