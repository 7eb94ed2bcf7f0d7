package dev.countersign.engine.rego.builtins;

import java.math.BigInteger;
import java.util.Locale;
import java.util.Optional;

/** Go's int, or beyond 64 bits its big.Int, which has slightly different rules. */
record IntegerOperand(BigInteger value) implements Operand {
    @Override
    public String goType() {
        return isBig() ? "*big.Int" : "int";
    }

    @Override
    public Optional<String> formatIfSuited(int verb, Directive directive) {
        return switch (verb) {
            case 'd' -> Optional.of(plain(directive));
            case 'v' -> Optional.of(plain(isBig() ? directive : directive.without('+')));
            case 'b' -> Optional.of(inBase(2, directive.has('#') ? "0b" : "", directive));
            case 'o' -> Optional.of(inBase(8, directive.has('#') ? "0" : "", directive));
            case 'x' -> Optional.of(hex(directive));
            case 'X' -> Optional.of(hex(directive).toUpperCase(Locale.ROOT));
            case 'O', 'U', 'p' -> throw Operand.unsupported("%" + (char) verb, "an integer");
            default -> isBig() ? Optional.of(asBig(verb, directive)) : asCharacter(verb, directive);
        };
    }

    @Override
    public String plain(Directive directive) {
        return inBase(10, "", directive);
    }

    private boolean isBig() {
        return value.bitLength() >= Long.SIZE;
    }

    private String asBig(int verb, Directive directive) {
        return verb == 's' ? plain(directive) : "%!" + Character.toString(verb) + "(big.Int=" + value + ")";
    }

    private Optional<String> asCharacter(int verb, Directive directive) {
        long code = value.longValue();
        boolean valid =
                code >= 0 && code <= Character.MAX_CODE_POINT && Character.getType((int) code) != Character.SURROGATE;
        String character = Character.toString(valid ? (int) code : 0xFFFD);
        return switch (verb) {
            case 'c' -> Optional.of(directive.pad(character));
            case 'q' -> Optional.of(directive.pad(GoQuoting.quote(character, '\'', directive.has('+'))));
            default -> Optional.empty();
        };
    }

    private String hex(Directive directive) {
        return inBase(16, directive.has('#') ? "0x" : "", directive);
    }

    private String inBase(int base, String prefix, Directive directive) {
        Directive spaced = directive.without('0');
        if (directive.precision() == 0 && value.signum() == 0) {
            return spaced.pad("");
        }
        String sign = directive.sign(value.signum() < 0);
        int length = !directive.hasPrecision() && directive.padsWithZeros()
                ? directive.width() - sign.length() - (isBig() ? prefix.length() : 0)
                : directive.precision();
        String digits = Directive.zeroPadded(value.abs().toString(base), length);
        boolean alreadyMarkedOctal = base == 8 && !isBig() && digits.startsWith("0");
        return spaced.pad(sign + (alreadyMarkedOctal ? "" : prefix) + digits);
    }
}
