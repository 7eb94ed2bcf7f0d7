package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.util.List;

/** The time.* functions on instants, which are nanoseconds since 1970 in 64 bits. */
final class Times {
    private static final Instant EARLIEST = Instant.EPOCH.plusNanos(Long.MIN_VALUE);
    private static final Instant LATEST = Instant.EPOCH.plusNanos(Long.MAX_VALUE);

    /** Far enough to leave the range of instants, and too little to overflow in Go. */
    private static final long LARGEST_STEP = 100_000_000;

    private Times() {}

    static RegoValue date(List<RegoValue> arguments) {
        ZonedDateTime time = time(arguments.get(0));
        return Values.numbers(time.getYear(), time.getMonthValue(), time.getDayOfMonth());
    }

    static RegoValue clock(List<RegoValue> arguments) {
        ZonedDateTime time = time(arguments.get(0));
        return Values.numbers(time.getHour(), time.getMinute(), time.getSecond());
    }

    static RegoValue weekday(List<RegoValue> arguments) {
        return Values.of(
                TimeLayout.WEEKDAYS.get(time(arguments.get(0)).getDayOfWeek().getValue() - 1));
    }

    static RegoValue format(List<RegoValue> arguments) {
        List<RegoValue> parts = parts(arguments.get(0));
        ZonedDateTime time = time(arguments.get(0));
        String layout = parts.size() > 2 ? Values.text(parts.get(2)) : "";
        return Values.of(TimeFormatter.format(time, TimeLayout.of(layout.isEmpty() ? "RFC3339Nano" : layout)));
    }

    static RegoValue parse(List<RegoValue> arguments) {
        String text = Values.text(arguments.get(1));
        return nanoseconds(TimeParser.parse(text, TimeLayout.of(Values.text(arguments.get(0)))));
    }

    static RegoValue parseRfc3339(List<RegoValue> arguments) {
        return nanoseconds(TimeParser.parse(Values.text(arguments.get(0)), TimeLayout.RFC_3339));
    }

    /** Days that a month does not have run over into the next: a month after 31 January is in March. */
    static RegoValue addDate(List<RegoValue> arguments) {
        ZonedDateTime time = time(arguments.get(0));
        LocalDateTime moved = time.toLocalDateTime()
                .withDayOfMonth(1)
                .plusMonths(12 * step(arguments.get(1)) + step(arguments.get(2)))
                .plusDays(time.getDayOfMonth() - 1 + step(arguments.get(3)));
        return nanoseconds(TimeZones.instant(moved, time.getZone()));
    }

    /** Years down to seconds, on the calendar of the first argument's zone. */
    static RegoValue diff(List<RegoValue> arguments) {
        ZonedDateTime first = time(arguments.get(0));
        ZonedDateTime second = TimeZones.at(time(arguments.get(1)).toInstant(), first.getZone());
        ZonedDateTime from = first.isAfter(second) ? second : first;
        int[] start = fields(from);
        int[] difference = fields(first.isAfter(second) ? first : second);
        int[] borrowed = {0, 12, from.toLocalDate().lengthOfMonth(), 24, 60, 60};
        for (int i = difference.length - 1; i >= 0; i--) {
            difference[i] -= start[i];
            if (i > 0 && difference[i] < 0) {
                difference[i] += borrowed[i];
                difference[i - 1]--;
            }
        }
        return Values.numbers(difference);
    }

    private static int[] fields(ZonedDateTime time) {
        return new int[] {
            time.getYear(),
            time.getMonthValue(),
            time.getDayOfMonth(),
            time.getHour(),
            time.getMinute(),
            time.getSecond()
        };
    }

    /** From ns, [ns], [ns, zone] or [ns, zone, layout]. */
    private static ZonedDateTime time(RegoValue argument) {
        List<RegoValue> parts = parts(argument);
        // Even the functions that have no use for a layout want it to be text.
        Undefined.unless(!parts.isEmpty() && (parts.size() < 3 || parts.get(2) instanceof RegoValue.Text));
        Instant instant = Instant.EPOCH.plusNanos(wholeNanoseconds(Values.decimal(parts.get(0))));
        return TimeZones.at(instant, TimeZones.named(parts.size() > 1 ? Values.text(parts.get(1)) : ""));
    }

    private static List<RegoValue> parts(RegoValue argument) {
        return argument instanceof RegoValue.Array array ? array.items() : List.of(argument);
    }

    private static long wholeNanoseconds(BigDecimal number) {
        BigDecimal rounded = BigFloats.round(number);
        try {
            return rounded.longValueExact();
        } catch (ArithmeticException e) {
            throw new Undefined();
        }
    }

    private static long step(RegoValue argument) {
        long step = Values.integer(argument);
        if (step < -LARGEST_STEP || step > LARGEST_STEP) {
            throw new BuiltinLimitException(
                    "A number of years, months or days is over the limit of " + LARGEST_STEP + ".");
        }
        return step;
    }

    private static RegoValue nanoseconds(Instant instant) {
        Undefined.unless(!instant.isBefore(EARLIEST) && !instant.isAfter(LATEST));
        // At the earliest second the product overflows, and the sum comes back into range.
        return RegoValue.Num.of(instant.getEpochSecond() * 1_000_000_000L + instant.getNano());
    }
}
