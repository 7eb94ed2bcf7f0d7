package dev.countersign.engine.patterns;

/** A pattern that cannot be used. The message goes on from the pattern's name, and is fit for its author. */
public final class BadPatternException extends Exception {
    BadPatternException(String message) {
        super(message);
    }

    BadPatternException(String message, Throwable cause) {
        super(message, cause);
    }
}
