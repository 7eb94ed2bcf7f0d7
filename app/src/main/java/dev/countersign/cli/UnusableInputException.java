package dev.countersign.cli;

/** A command was given something that it cannot work with. The message is fit for its user. */
final class UnusableInputException extends RuntimeException {
    UnusableInputException(String message) {
        super(message);
    }

    UnusableInputException(String message, Throwable cause) {
        super(message, cause);
    }
}
