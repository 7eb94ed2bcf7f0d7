package dev.countersign.engine.rego.builtins;

/** What bounds the work of every function. */
final class Limits {
    static final int LONGEST_TEXT = 1024 * 1024;
    static final int MOST_ITEMS = 100_000;

    /** Arithmetic on digits takes the square of their number, and cannot be interrupted. */
    static final int LONGEST_NUMBER = 1_000;

    private Limits() {}

    static void checkLength(long characters) {
        if (characters > LONGEST_TEXT) {
            throw new BuiltinLimitException(
                    "The result would be longer than the limit of " + LONGEST_TEXT + " characters.");
        }
    }

    static void checkItems(long items) {
        if (items > MOST_ITEMS) {
            throw new BuiltinLimitException("The result would have more than the limit of " + MOST_ITEMS + " items.");
        }
    }

    static void checkDigits(long digits) {
        if (digits > LONGEST_NUMBER) {
            throw new BuiltinLimitException("A number has more than the limit of " + LONGEST_NUMBER + " digits.");
        }
    }

    /** Leaves the interrupt set, for whoever raised it. */
    static void checkTime() {
        if (Thread.currentThread().isInterrupted()) {
            throw new BuiltinLimitException("It was stopped before it had finished.");
        }
    }
}
