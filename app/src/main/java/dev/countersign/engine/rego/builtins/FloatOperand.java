package dev.countersign.engine.rego.builtins;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Go's float64. Java's own formatting rounds differently, so this starts from the exact decimal value. */
record FloatOperand(double value) implements Operand {
    private static final int USUAL_PRECISION = 6;

    /** The fewest digits that read back as this number. Java 17's Double.toString sometimes gives more. */
    static BigDecimal shortest(double number) {
        BigDecimal exact = new BigDecimal(number);
        for (int digits = 1; ; digits++) {
            for (RoundingMode mode : List.of(RoundingMode.HALF_EVEN, RoundingMode.UP)) {
                BigDecimal rounded = exact.round(new MathContext(digits, mode));
                if (Double.parseDouble(rounded.toString()) == number) {
                    return rounded.stripTrailingZeros();
                }
            }
        }
    }

    @Override
    public String goType() {
        return "float64";
    }

    @Override
    public Optional<String> formatIfSuited(int verb, Directive directive) {
        int precision = directive.hasPrecision() ? directive.precision() : USUAL_PRECISION;
        Limits.checkDigits(precision);
        return switch (verb) {
            case 'v' -> Optional.of(plain(directive.without('+')));
            case 'g' -> Optional.of(plain(directive));
            case 'G' -> Optional.of(plain(directive).toUpperCase(Locale.ROOT));
            case 'e' -> Optional.of(signed(scientific(rounded(precision + 1), precision), directive));
            case 'E' -> formatIfSuited('e', directive).map(text -> text.toUpperCase(Locale.ROOT));
            case 'f', 'F' ->
                Optional.of(signed(
                        exact().setScale(precision, RoundingMode.HALF_EVEN).toPlainString(), directive));
            case 'b', 'x', 'X' -> throw Operand.unsupported("%" + (char) verb, "a fraction");
            default -> Optional.empty();
        };
    }

    @Override
    public String plain(Directive directive) {
        int precision = directive.hasPrecision() ? Math.max(1, directive.precision()) : USUAL_PRECISION;
        BigDecimal number = directive.hasPrecision() ? rounded(precision) : shortest(Math.abs(value));
        boolean needsExponent = exponent(number) < -4 || exponent(number) >= precision;
        return signed(needsExponent ? scientific(number, number.precision() - 1) : number.toPlainString(), directive);
    }

    private BigDecimal exact() {
        return new BigDecimal(Math.abs(value));
    }

    private BigDecimal rounded(int digits) {
        return exact().round(new MathContext(digits, RoundingMode.HALF_EVEN)).stripTrailingZeros();
    }

    private String signed(String digits, Directive directive) {
        if (directive.has('#')) {
            throw Operand.unsupported("#", "a fraction");
        }
        String sign = directive.sign(Math.copySign(1.0, value) < 0);
        return directive.padsWithZeros()
                ? sign + Directive.zeroPadded(digits, directive.width() - sign.length())
                : directive.pad(sign + digits);
    }

    private static String scientific(BigDecimal number, int decimals) {
        int exponent = exponent(number);
        return number.scaleByPowerOfTen(-exponent)
                        .setScale(decimals, RoundingMode.UNNECESSARY)
                        .toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + Directive.zeroPadded(Integer.toString(Math.abs(exponent)), 2);
    }

    private static int exponent(BigDecimal number) {
        return number.precision() - number.scale() - 1;
    }
}
