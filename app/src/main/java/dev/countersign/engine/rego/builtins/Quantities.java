package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The functions that make numbers. */
final class Quantities {
    private static final Pattern SIZE =
            Pattern.compile("([-+]?(?:[0-9]++\\.?[0-9]*+|\\.[0-9]++)(?:e[-+]?[0-9]++)?)(?:([kmgtpe])(i?)b?)?");

    private Quantities() {}

    static RegoValue rangeStep(List<RegoValue> arguments) {
        BigInteger first = whole(arguments.get(0));
        BigInteger distance = whole(arguments.get(1)).subtract(first);
        BigInteger step = whole(arguments.get(2));
        Undefined.unless(step.signum() > 0);
        Items range = new Items();
        for (BigInteger gone = BigInteger.ZERO; gone.compareTo(distance.abs()) <= 0; gone = gone.add(step)) {
            range.addNumber(distance.signum() < 0 ? first.subtract(gone) : first.add(gone));
        }
        return range.toArray();
    }

    static RegoValue parseBytes(List<RegoValue> arguments) {
        StringBuilder lowered = new StringBuilder();
        Values.text(arguments.get(0))
                .codePoints()
                .filter(c -> c != '"')
                .map(Character::toLowerCase)
                .forEach(lowered::appendCodePoint);
        Limits.checkDigits(lowered.length());
        Matcher size = SIZE.matcher(lowered);
        Undefined.unless(size.matches());
        BigDecimal unit = size.group(2) == null
                ? BigDecimal.ONE
                : BigDecimal.valueOf(size.group(3).isEmpty() ? 1000 : 1024).pow("kmgtpe".indexOf(size.group(2)) + 1);
        BigDecimal amount = BigFloats.round(Values.decimal(new RegoValue.Num(size.group(1))));
        return new RegoValue.Num(
                BigFloats.round(amount.multiply(unit)).toBigInteger().toString());
    }

    private static BigInteger whole(RegoValue argument) {
        BigDecimal rounded = BigFloats.round(Values.decimal(argument));
        try {
            return rounded.toBigIntegerExact();
        } catch (ArithmeticException e) {
            throw new Undefined();
        }
    }
}
