package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A semantic version as OPA reads one: it allows a "v", leading zeros, and nothing after a "-" or a "+". */
record Semver(List<Long> numbers, List<String> preRelease) {
    private static final int LONGEST = 1_000;
    private static final Pattern FORM =
            Pattern.compile("v?([0-9]++)\\.([0-9]++)\\.([0-9]++)(?:-([-.0-9A-Za-z]*+))?(?:\\+([-.0-9A-Za-z]*+))?");
    private static final BigInteger LARGEST = BigInteger.valueOf(Long.MAX_VALUE);

    static RegoValue isValid(List<RegoValue> arguments) {
        try {
            parse(arguments.get(0));
            return Values.of(true);
        } catch (Undefined e) {
            return Values.of(false);
        }
    }

    static RegoValue compare(List<RegoValue> arguments) {
        return RegoValue.Num.of(Integer.signum(parse(arguments.get(0)).order(parse(arguments.get(1)))));
    }

    private static Semver parse(RegoValue argument) {
        String text = Values.text(argument);
        Matcher form = FORM.matcher(text);
        Undefined.unless(form.matches());
        if (text.length() > LONGEST) {
            throw new BuiltinLimitException("The version is longer than the limit of " + LONGEST + " characters.");
        }
        identifiers(form.group(5));
        return new Semver(
                IntStream.rangeClosed(1, 3)
                        .mapToObj(i -> Values.integer(new RegoValue.Num(form.group(i))))
                        .toList(),
                identifiers(form.group(4)));
    }

    private static List<String> identifiers(@Nullable String dotted) {
        List<String> identifiers = dotted == null || dotted.isEmpty() ? List.of() : List.of(dotted.split("\\.", -1));
        Undefined.unless(!identifiers.contains(""));
        return identifiers;
    }

    private int order(Semver other) {
        int order = Arrays.compare(numbers.toArray(Long[]::new), other.numbers.toArray(Long[]::new));
        if (order != 0 || preRelease.equals(other.preRelease)) {
            return order;
        }
        if (preRelease.isEmpty() || other.preRelease.isEmpty()) {
            return preRelease.isEmpty() ? 1 : -1;
        }
        order = Arrays.compare(
                preRelease.toArray(String[]::new), other.preRelease.toArray(String[]::new), Semver::orderIdentifiers);
        if (order == 0) {
            // OPA's own comparison never ends on these.
            throw new BuiltinLimitException(
                    "The pre-releases differ only in leading zeros or in very large numbers, and have no order.");
        }
        return order;
    }

    private static int orderIdentifiers(String left, String right) {
        boolean leftIsNumber = left.chars().allMatch(Character::isDigit);
        boolean rightIsNumber = right.chars().allMatch(Character::isDigit);
        if (leftIsNumber && rightIsNumber) {
            return new BigInteger(left).min(LARGEST).compareTo(new BigInteger(right).min(LARGEST));
        }
        return leftIsNumber == rightIsNumber ? left.compareTo(right) : Boolean.compare(rightIsNumber, leftIsNumber);
    }
}
