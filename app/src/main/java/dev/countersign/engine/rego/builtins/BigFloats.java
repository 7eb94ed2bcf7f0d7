package dev.countersign.engine.rego.builtins;

import java.math.BigDecimal;
import java.math.RoundingMode;

/** OPA reads many numbers into Go's big.Float, with 64 binary digits. What that loses shows in its results. */
final class BigFloats {
    private static final int BITS = 64;
    private static final BigDecimal TWO = BigDecimal.valueOf(2);
    private static final BigDecimal HALF = new BigDecimal("0.5");

    private BigFloats() {}

    static BigDecimal round(BigDecimal number) {
        if (number.signum() == 0
                || (number.scale() == 0 && number.toBigInteger().bitLength() < BITS)) {
            return number;
        }
        // Enough to bring any fraction above 1, where its binary digits can be counted.
        int lift = 4 * Math.max(0, number.scale());
        int shift = BITS
                + lift
                - number.abs().multiply(powerOfTwo(lift)).toBigInteger().bitLength();
        return number.multiply(powerOfTwo(shift))
                .setScale(0, RoundingMode.HALF_EVEN)
                .multiply(powerOfTwo(-shift));
    }

    private static BigDecimal powerOfTwo(int exponent) {
        return exponent >= 0 ? TWO.pow(exponent) : HALF.pow(-exponent);
    }
}
