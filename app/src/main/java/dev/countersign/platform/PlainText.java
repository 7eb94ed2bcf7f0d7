package dev.countersign.platform;

import java.util.regex.Pattern;

/** Shortens text for a host's pages, or for the log. */
public final class PlainText {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]+");

    private PlainText() {}

    /** Without line breaks, or the invisible characters that could reorder the text around it. */
    public static String oneLine(String value, int maxLength) {
        String line = CONTROL.matcher(value).replaceAll(" ").strip();
        return line.codePointCount(0, line.length()) <= maxLength
                ? line
                : line.substring(0, line.offsetByCodePoints(0, maxLength)) + "…";
    }
}
