package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.Wording;
import java.util.regex.Pattern;

/** RE2/J's Unicode tables are older than Go's. This refuses a search whose outcome could depend on that. */
final class RegexUnicode {
    private static final Pattern CLASS = Pattern.compile("\\\\[pP]");
    private static final Pattern IGNORES_CASE = Pattern.compile("\\(\\?[-msU]*+i");

    /** RE2/J accepts this, and Go does not. */
    private static final Pattern ESCAPED_NON_ASCII = Pattern.compile("\\\\\\P{ASCII}");

    /** Ranges with the same categories, scripts and cases in both. */
    private static final int[][] SETTLED = {
        {0x0000, 0x00A6}, {0x00A8, 0x00A9}, {0x00AB, 0x00B5}, {0x00B7, 0x00B9}, {0x00BB, 0x023E}, {0x0391, 0x03A1},
        {0x03A3, 0x03CE}, {0x0400, 0x045F}, {0x2010, 0x2027}, {0x20AC, 0x20AC}, {0x3041, 0x3096}, {0x30A1, 0x30FC},
        {0x4E00, 0x9FA5}, {0xAC00, 0xD7A3}
    };

    private RegexUnicode() {}

    static void check(String source, String text) {
        String escapes = source.replace("\\\\", "");
        boolean hasClass = CLASS.matcher(escapes).find();
        boolean ignoresCase = IGNORES_CASE.matcher(source).find();
        if (ESCAPED_NON_ASCII.matcher(escapes).find()) {
            throw refused(source, "has a backslash before a character that is not ASCII. Remove the backslash.");
        }
        if (hasClass && ignoresCase) {
            throw refused(source, "has both \"\\p\" and \"(?i)\", which is not supported. Drop \"(?i)\".");
        }
        if (hasClass || ignoresCase) {
            text.codePoints()
                    .filter(c -> !isSettled(c) && (hasClass || mayHaveCase(c)))
                    .findFirst()
                    .ifPresent(c -> {
                        throw refused(
                                source,
                                String.format(
                                        "has \"%s\", which is not supported on the character U+%04X.",
                                        hasClass ? "\\p" : "(?i)", c));
                    });
        }
    }

    private static BuiltinLimitException refused(String source, String reason) {
        return new BuiltinLimitException("The pattern " + Wording.quote(source) + " " + reason);
    }

    private static boolean isSettled(int c) {
        for (int[] range : SETTLED) {
            if (c <= range[1]) {
                return c >= range[0];
            }
        }
        return false;
    }

    private static boolean mayHaveCase(int c) {
        boolean amongEmoji = c >= 0x1F300 && c <= 0x1FAFF;
        return !amongEmoji
                && (!Character.isDefined(c)
                        || Character.isLowerCase(c)
                        || Character.isUpperCase(c)
                        || Character.isTitleCase(c));
    }
}
