package dev.countersign.hosts;

/** Fits text into what a host takes. */
public final class HostTexts {
    private HostTexts() {}

    public static String shorten(String text, int codePoints) {
        return text.codePointCount(0, text.length()) <= codePoints
                ? text
                : text.substring(0, text.offsetByCodePoints(0, codePoints - 1)) + "…";
    }
}
