package dev.countersign.reports;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Makes a scanner's words fit to store and to show. */
final class Texts {
    static final int MAX_NAME = 255;
    static final int MAX_PATH = 1_000;
    static final int MAX_IDENTIFIER = 100;

    // Control and direction characters, line breaks and halves of surrogate pairs.
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Cs}\\p{Zl}\\p{Zp}]+");
    private static final int MIN_SECRET = 4;
    private static final int MAX_IDENTIFIERS = 20;
    private static final Pattern URL = Pattern.compile("://(?:[^/\\s]*@)?([^\\s?#;]*+)\\S*+");

    private Texts() {}

    static String clean(String text, int maxLength) {
        String bounded = text.length() <= maxLength ? text : text.substring(0, maxLength - 1) + "…";
        return UNPRINTABLE.matcher(bounded).replaceAll(" ").strip();
    }

    /** The first that is not empty. */
    static String first(String... candidates) {
        for (String candidate : candidates) {
            if (!candidate.isEmpty()) {
                return candidate;
            }
        }
        return "";
    }

    static String tool(String name) {
        return first(cleanWithout("", name.toLowerCase(Locale.ROOT), MAX_IDENTIFIER), "unknown");
    }

    static List<String> identifiers(String secret, Stream<String> labels) {
        return labels.map(label -> cleanWithout(secret, label, MAX_IDENTIFIER))
                .filter(label -> !label.isEmpty())
                .distinct()
                .limit(MAX_IDENTIFIERS)
                .toList();
    }

    /** Takes the credentials, query and fragment out of every URL in the text. */
    static String withoutUrlSecrets(String text) {
        return text.contains("://") ? URL.matcher(text).replaceAll("://$1") : text;
    }

    /** Some scanners repeat what they found in its title. */
    static String cleanWithout(String secret, String text, int maxLength) {
        // Only a secret that starts within the bound can show, and its start is enough to know it by.
        String start = secret.substring(0, Math.min(secret.length(), maxLength));
        int at = secret.length() < MIN_SECRET
                ? -1
                : text.substring(0, Math.min(text.length(), 2 * maxLength)).indexOf(start);
        return clean(withoutUrlSecrets(at < 0 ? text : text.substring(0, at) + "[hidden]"), maxLength);
    }
}
