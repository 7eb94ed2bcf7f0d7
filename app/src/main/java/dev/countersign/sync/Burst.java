package dev.countersign.sync;

import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Events on one merge request that follow each other closely. The first two are read at once. The rest are read together,
 * when they have stopped or the burst has lasted long enough.
 *
 * @param until when it is over, unless another event comes
 */
record Burst(Instant since, Instant until, int events) {
    private static final int READ_AT_ONCE = 2;
    private static final Duration QUIET = Duration.ofSeconds(1);
    private static final Duration LONGEST = Duration.ofSeconds(10);

    /** The burst that an event at this time belongs to. */
    static Burst after(@Nullable Burst last, Instant now) {
        Instant quiet = now.plus(QUIET);
        if (last == null || !now.isBefore(last.until)) {
            return new Burst(now, quiet, 1);
        }
        Instant latest = last.since.plus(LONGEST);
        return new Burst(last.since, quiet.isBefore(latest) ? quiet : latest, last.events + 1);
    }

    boolean holdsBack() {
        return events > READ_AT_ONCE;
    }
}
