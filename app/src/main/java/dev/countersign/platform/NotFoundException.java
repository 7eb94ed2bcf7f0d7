package dev.countersign.platform;

/** The object is missing, or the caller may not do this to it. Callers must not be able to tell which. */
public final class NotFoundException extends RuntimeException {
    public NotFoundException() {
        super("What you named does not exist, or you do not have permission to do this to it.");
    }
}
