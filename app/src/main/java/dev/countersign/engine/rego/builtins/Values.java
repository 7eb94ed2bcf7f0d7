package dev.countersign.engine.rego.builtins;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoValue;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/** Between Rego's values and Java's. An argument of the wrong type makes the call {@link Undefined}, as in OPA. */
final class Values {
    private Values() {}

    static String text(RegoValue value) {
        if (value instanceof RegoValue.Text text) {
            return text.value();
        }
        throw new Undefined();
    }

    static List<RegoValue> items(RegoValue value) {
        if (value instanceof RegoValue.Array array) {
            return array.items();
        }
        throw new Undefined();
    }

    /** Where OPA wants an integer, it wants it written as one: 1.0 will not do. */
    static long integer(RegoValue value) {
        try {
            return Long.parseLong(numeral(value));
        } catch (NumberFormatException e) {
            throw new Undefined();
        }
    }

    static BigDecimal decimal(RegoValue value) {
        String numeral = numeral(value);
        Limits.checkDigits(numeral.length());
        try {
            BigDecimal number = new BigDecimal(numeral);
            Limits.checkDigits(Math.abs((long) number.scale()));
            return number;
        } catch (NumberFormatException e) {
            throw new BuiltinLimitException("The number " + Wording.quote(numeral) + " is out of range.");
        }
    }

    /** Bytes that are not UTF-8, as base64.decode can give, reach us as U+FFFD, and what they were is lost. */
    static byte[] bytes(String text) {
        if (text.codePoints().anyMatch(c -> c == 0xFFFD || Character.getType(c) == Character.SURROGATE)) {
            throw new BuiltinLimitException(
                    "The text is not valid UTF-8, or has the character U+FFFD, so its bytes are not known.");
        }
        return text.getBytes(UTF_8);
    }

    static RegoValue of(String text) {
        Limits.checkLength(text.length());
        return new RegoValue.Text(text);
    }

    static RegoValue of(boolean flag) {
        return new RegoValue.Bool(flag);
    }

    static RegoValue numbers(int... numbers) {
        return new RegoValue.Array(
                Arrays.stream(numbers).<RegoValue>mapToObj(RegoValue.Num::of).toList());
    }

    private static String numeral(RegoValue value) {
        if (value instanceof RegoValue.Num number) {
            return number.text();
        }
        throw new Undefined();
    }
}
