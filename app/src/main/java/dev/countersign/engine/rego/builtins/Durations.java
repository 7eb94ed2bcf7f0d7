package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigInteger;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** time.parse_duration_ns: Go's durations, such as "1h30m", with OPA's days, weeks and years. */
final class Durations {
    private static final Pattern PART = Pattern.compile("(?=\\.?[0-9])([0-9]*+)(?:\\.([0-9]*+))?+([^0-9.]++)");
    private static final long HOUR = 3_600_000_000_000L;
    private static final Map<String, Long> NANOSECONDS = Map.of(
            "ns", 1L,
            "us", 1_000L,
            "\u00B5s", 1_000L,
            "\u03BCs", 1_000L,
            "ms", 1_000_000L,
            "s", 1_000_000_000L,
            "m", 60_000_000_000L,
            "h", HOUR);
    private static final Map<String, Integer> HOURS = Map.of("d", 24, "w", 7 * 24, "y", 365 * 24);
    private static final BigInteger LARGEST = BigInteger.ONE.shiftLeft(63);

    private Durations() {}

    static RegoValue parse(List<RegoValue> arguments) {
        String text = Values.text(arguments.get(0));
        boolean negative = text.startsWith("-");
        String parts = text.substring(negative || text.startsWith("+") ? 1 : 0);
        if (parts.equals("0")) {
            return RegoValue.Num.of(0);
        }
        // Beside days, weeks or years, OPA takes the micro sign but not the Greek letter.
        Undefined.unless(!parts.contains("\u03BC") || HOURS.keySet().stream().noneMatch(parts::contains));
        BigInteger total = BigInteger.ZERO;
        Matcher part = PART.matcher(parts);
        int at = 0;
        do {
            Limits.checkTime();
            Undefined.unless(part.region(at, parts.length()).lookingAt());
            Limits.checkDigits(part.start(3) - at);
            total = total.add(nanoseconds(parts.substring(at, part.start(3)), part.group(3)));
            Undefined.unless(total.compareTo(LARGEST) <= 0);
            at = part.end();
        } while (at < parts.length());
        Undefined.unless(negative || !total.equals(LARGEST));
        return new RegoValue.Num((negative ? total.negate() : total).toString());
    }

    private static BigInteger nanoseconds(String amount, String unit) {
        Integer hoursEach = HOURS.get(unit);
        if (hoursEach != null) {
            // OPA turns these into hours in floating point.
            double hours = Double.parseDouble(amount) * hoursEach;
            Undefined.unless(Double.isFinite(hours));
            return nanoseconds(FloatOperand.shortest(hours).toPlainString(), "h");
        }
        Long each = NANOSECONDS.get(unit);
        if (each == null) {
            throw new Undefined();
        }
        int point = amount.indexOf('.');
        BigInteger whole = new BigInteger("0" + (point < 0 ? amount : amount.substring(0, point)));
        long fraction = point < 0 ? 0 : fraction(amount.substring(point + 1), each);
        return whole.multiply(BigInteger.valueOf(each)).add(BigInteger.valueOf(fraction));
    }

    /** Go keeps the digits that fit in 63 bits, and scales them in floating point. */
    private static long fraction(String digits, long unit) {
        BigInteger kept = BigInteger.ZERO;
        double scale = 1;
        for (int i = 0; i < digits.length(); i++) {
            BigInteger longer = kept.multiply(BigInteger.TEN).add(BigInteger.valueOf(digits.charAt(i) - '0'));
            if (longer.compareTo(LARGEST) > 0) {
                break;
            }
            kept = longer;
            scale *= 10;
        }
        return (long) (kept.doubleValue() * ((double) unit / scale));
    }
}
