package dev.countersign.engine.rego.builtins;

import java.util.Arrays;
import java.util.HexFormat;

/** Writes text as a literal of Go. */
final class GoQuoting {
    private static final String NAMED = "\007\b\f\n\r\t\013";
    private static final String NAMES = "abfnrtv";

    /** The ranges of emoji in Go's Unicode 15 that are missing from Java 17's Unicode 13. */
    private static final int[][] NEWER_EMOJI = {
        {0x1F6DC, 0x1F6DF}, {0x1F7F0, 0x1F7F0}, {0x1F979, 0x1F979}, {0x1F9CC, 0x1F9CC}, {0x1FA75, 0x1FA7C},
        {0x1FA87, 0x1FA88}, {0x1FAA9, 0x1FABD}, {0x1FABF, 0x1FAC5}, {0x1FACE, 0x1FADB}, {0x1FAE0, 0x1FAE8},
        {0x1FAF0, 0x1FAF8}
    };

    private GoQuoting() {}

    static String quote(String text, char mark, boolean asciiOnly) {
        Output out = new Output().add(String.valueOf(mark));
        text.codePoints().forEach(c -> out.add(escape(c, mark, asciiOnly)));
        return out.add(String.valueOf(mark)).toString();
    }

    static boolean fitsBackquotes(String text) {
        return text.chars().noneMatch(c -> (c < ' ' && c != '\t') || c == '`' || c == 0x7F || c == 0xFEFF);
    }

    private static String escape(int c, char mark, boolean asciiOnly) {
        if (c == mark || c == '\\') {
            return "\\" + (char) c;
        }
        if (c < 0x80 ? c >= ' ' && c != 0x7F : !asciiOnly && isPrintable(c)) {
            return Character.toString(c);
        }
        if (NAMED.indexOf(c) >= 0) {
            return "\\" + NAMES.charAt(NAMED.indexOf(c));
        }
        String hex = HexFormat.of().toHexDigits(c);
        if (c < 0x80) {
            return "\\x" + hex.substring(6);
        }
        return c <= 0xFFFF ? "\\u" + hex.substring(4) : "\\U" + hex;
    }

    private static boolean isPrintable(int c) {
        if (Arrays.stream(NEWER_EMOJI).anyMatch(range -> c >= range[0] && c <= range[1])) {
            return true;
        }
        return switch (Character.getType(c)) {
            case Character.UNASSIGNED, Character.SURROGATE ->
                throw new BuiltinLimitException(
                        String.format("The character U+%04X is unknown here, so it cannot be quoted.", c));
            case Character.CONTROL, Character.FORMAT, Character.PRIVATE_USE -> false;
            default -> !Character.isSpaceChar(c);
        };
    }
}
