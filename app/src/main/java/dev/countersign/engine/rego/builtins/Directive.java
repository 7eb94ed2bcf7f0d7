package dev.countersign.engine.rego.builtins;

/** The flags, width and precision between a "%" and its verb. */
record Directive(String flags, int width, int precision) {
    static final int NO_PRECISION = -1;
    static final Directive PLAIN = new Directive("", 0, NO_PRECISION);

    boolean has(char flag) {
        return flags.indexOf(flag) >= 0;
    }

    boolean hasPrecision() {
        return precision != NO_PRECISION;
    }

    Directive without(char flag) {
        return new Directive(flags.replace(String.valueOf(flag), ""), width, precision);
    }

    boolean padsWithZeros() {
        return has('0') && !has('-');
    }

    String sign(boolean negative) {
        if (negative) {
            return "-";
        }
        if (has('+')) {
            return "+";
        }
        return has(' ') ? " " : "";
    }

    String pad(String text) {
        int missing = Math.max(0, width - text.codePointCount(0, text.length()));
        return has('-') ? text + " ".repeat(missing) : (has('0') ? "0" : " ").repeat(missing) + text;
    }

    static String zeroPadded(String digits, int length) {
        return "0".repeat(Math.max(0, length - digits.length())) + digits;
    }
}
