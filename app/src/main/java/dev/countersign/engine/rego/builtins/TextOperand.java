package dev.countersign.engine.rego.builtins;

import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;

/** Go's string. */
record TextOperand(String value) implements Operand {
    @Override
    public String goType() {
        return "string";
    }

    @Override
    public Optional<String> formatIfSuited(int verb, Directive directive) {
        return switch (verb) {
            case 's' -> Optional.of(plain(directive));
            case 'v' ->
                Optional.of(directive.has('#') ? quoted(directive.without('#').without('+')) : plain(directive));
            case 'q' -> Optional.of(quoted(directive));
            case 'x' -> Optional.of(hex(directive));
            case 'X' -> Optional.of(hex(directive).toUpperCase(Locale.ROOT));
            default -> Optional.empty();
        };
    }

    @Override
    public String plain(Directive directive) {
        return directive.pad(truncated(directive));
    }

    private String quoted(Directive directive) {
        String text = truncated(directive);
        return directive.pad(
                directive.has('#') && GoQuoting.fitsBackquotes(text)
                        ? "`" + text + "`"
                        : GoQuoting.quote(text, '"', directive.has('+')));
    }

    private String hex(Directive directive) {
        byte[] bytes = Values.bytes(value);
        int length = directive.hasPrecision() ? Math.min(bytes.length, directive.precision()) : bytes.length;
        Limits.checkLength(2L * length);
        String prefix = directive.has('#') && length > 0 ? "0x" : "";
        return directive.pad(prefix
                + HexFormat.ofDelimiter(directive.has(' ') ? " " + prefix : "").formatHex(bytes, 0, length));
    }

    private String truncated(Directive directive) {
        return directive.hasPrecision() && directive.precision() < value.codePointCount(0, value.length())
                ? value.substring(0, value.offsetByCodePoints(0, directive.precision()))
                : value;
    }
}
