package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.math.BigInteger;
import java.util.Optional;

/** An argument of sprintf, as OPA hands it to Go: all but numbers become text, even true and false. */
sealed interface Operand permits IntegerOperand, FloatOperand, TextOperand {
    static Operand of(RegoValue value) {
        if (value instanceof RegoValue.Num number) {
            String numeral = number.text();
            Limits.checkDigits(numeral.length());
            if (numeral.chars().allMatch(c -> c == '-' || Character.isDigit(c))) {
                return new IntegerOperand(new BigInteger(numeral));
            }
            double rounded = Double.parseDouble(numeral);
            return Double.isFinite(rounded) ? new FloatOperand(rounded) : new TextOperand(numeral);
        }
        return new TextOperand(value instanceof RegoValue.Text text ? text.value() : ValuePrinter.print(value));
    }

    static BuiltinLimitException unsupported(String directive, String kind) {
        return new BuiltinLimitException("\"" + directive + "\" is not supported for " + kind + ". Use \"%v\".");
    }

    String goType();

    /** Empty if the verb is not one for this type. */
    Optional<String> formatIfSuited(int verb, Directive directive);

    /** What "%v" gives once the flags that are special to it have been dealt with. */
    String plain(Directive directive);

    default String format(int verb, Directive directive) {
        if (verb == 'w') {
            throw unsupported("%w", "any value");
        }
        if (verb == 'T') {
            return new TextOperand(goType()).plain(directive);
        }
        return formatIfSuited(verb, directive)
                .orElseGet(() -> "%!" + Character.toString(verb) + "(" + described(directive) + ")");
    }

    default String described(Directive directive) {
        return goType() + "=" + plain(directive);
    }
}
