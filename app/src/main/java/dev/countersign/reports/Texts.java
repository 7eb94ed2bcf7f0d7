package dev.countersign.reports;

import java.util.regex.Pattern;

/** Makes a scanner's words fit to store and to show. */
final class Texts {
    static final int MAX_NAME = 255;
    static final int MAX_PATH = 1_000;
    static final int MAX_IDENTIFIER = 100;

    // Control and direction characters, line breaks and halves of surrogate pairs.
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]+");
    private static final int MIN_SECRET = 4;

    private Texts() {}

    static String clean(String text, int maxLength) {
        String bounded = text.length() <= maxLength ? text : text.substring(0, maxLength - 1) + "…";
        return UNPRINTABLE.matcher(bounded).replaceAll(" ").strip();
    }

    /** Some scanners repeat what they found in its title. */
    static String cleanWithout(String secret, String text, int maxLength) {
        // Only a secret that starts within the bound can show, and its start is enough to know it by.
        String start = secret.substring(0, Math.min(secret.length(), maxLength));
        int at = secret.length() < MIN_SECRET
                ? -1
                : text.substring(0, Math.min(text.length(), 2 * maxLength)).indexOf(start);
        return clean(at < 0 ? text : text.substring(0, at) + "[hidden]", maxLength);
    }
}
