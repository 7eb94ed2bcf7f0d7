package dev.countersign.platform.metrics;

import dev.countersign.platform.Tx;
import io.micrometer.core.instrument.Tags;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Something whose state is in the database, and so is the same whichever replica reports it. */
public interface Gauged {
    /** One organization's share of a gauge. Of an age the greatest holds, and counts add up. */
    record Reading(String name, Tags tags, double value) {
        public static Reading count(String name, Tags tags, int count) {
            return new Reading(name, tags, count);
        }

        /** The name ends in ".seconds". With no start it is 0. */
        public static Reading age(String name, Tags tags, @Nullable Instant since, Instant now) {
            return new Reading(
                    name,
                    tags,
                    since == null ? 0 : Math.max(0, Duration.between(since, now).toSeconds()));
        }

        Reading and(Reading other) {
            return new Reading(
                    name, tags, name.endsWith(".seconds") ? Math.max(value, other.value) : value + other.value);
        }
    }

    /** The same names and tags every time, so that a gauge goes back to 0. */
    Stream<Reading> read(Tx tx);
}
