package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/** The body of a delivery cannot be read. The message is fit for its sender. */
public final class MalformedDeliveryException extends RuntimeException {
    public MalformedDeliveryException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
