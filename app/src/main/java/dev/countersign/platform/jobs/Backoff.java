package dev.countersign.platform.jobs;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** How long to wait after a failure. */
public final class Backoff {
    private static final long LONGEST_MILLIS = Duration.ofMinutes(1).toMillis();
    private static final int MAX_DOUBLINGS = 10;

    private Backoff() {}

    /** Doubles with each failure, up to a minute. Half of it is chance, so that what failed together does not return together. */
    public static Duration after(int earlierFailures, Duration askedFor) {
        long full = Math.min(1000L << Math.min(earlierFailures, MAX_DOUBLINGS), LONGEST_MILLIS);
        long chance = ThreadLocalRandom.current().nextLong(full / 2 + 1);
        return Duration.ofMillis(Math.max(full / 2, askedFor.toMillis()) + chance);
    }
}
