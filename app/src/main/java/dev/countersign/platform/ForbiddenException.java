package dev.countersign.platform;

/** The caller's credential rules this out, whatever it is aimed at. So saying why gives nothing away. */
public final class ForbiddenException extends RuntimeException {
    public ForbiddenException(String message) {
        super(message);
    }
}
