package dev.countersign.engine.gitlab;

import dev.countersign.engine.yaml.YamlFields;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** A rule's {@code vulnerability_age}. The exact limit matches under both operators. */
record AgeLimit(Comparison comparison, Duration limit) {
    /** Keeps the arithmetic on dates in range. */
    private static final int LARGEST_VALUE = 100_000;

    enum Interval {
        DAY(1),
        WEEK(7),
        MONTH(30),
        YEAR(365);

        private final int days;

        Interval(int days) {
            this.days = days;
        }
    }

    boolean matches(Instant detectedAt, Instant now) {
        Instant reached = detectedAt.plus(limit);
        return comparison == Comparison.GREATER_THAN ? !now.isBefore(reached) : !now.isAfter(reached);
    }

    /** When {@link #matches} will give the other answer, if ever. */
    Optional<Instant> nextChange(Instant detectedAt, Instant now) {
        Instant reached = detectedAt.plus(limit);
        Instant change = comparison == Comparison.GREATER_THAN ? reached : reached.plusSeconds(1);
        return matches(detectedAt, now) == (comparison == Comparison.LESS_THAN)
                ? Optional.of(change)
                : Optional.empty();
    }

    static Optional<AgeLimit> parse(YamlFields age) {
        Optional<Comparison> comparison = age.required("operator").choice(Comparison.class);
        long value = age.required("value").integer(0, LARGEST_VALUE).orElse(0L);
        Interval interval = age.required("interval").choice(Interval.class).orElse(Interval.DAY);
        age.refuseOthers();
        return comparison.map(operator -> new AgeLimit(operator, Duration.ofDays(value * interval.days)));
    }
}
