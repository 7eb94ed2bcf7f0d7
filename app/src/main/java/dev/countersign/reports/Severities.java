package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import dev.countersign.engine.Severity;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Severity from the words and scores that scanners write. */
final class Severities {
    private static final Pattern NUMBER = Pattern.compile("\\+?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");

    private Severities() {}

    /** Empty for "unknown" too, so that the next source is asked. */
    static Optional<Severity> word(String word) {
        return Stream.of(Severity.values())
                .filter(known -> known != Severity.UNKNOWN && known.name().equalsIgnoreCase(word))
                .findFirst();
    }

    /** The bands of CVSS 3. Scanners write 0 when they have no score. */
    static Optional<Severity> score(String number) {
        double score = NUMBER.matcher(number).matches() ? Double.parseDouble(number) : 0;
        if (score <= 0 || score > 10) {
            return Optional.empty();
        }
        if (score >= 7) {
            return Optional.of(score >= 9 ? Severity.CRITICAL : Severity.HIGH);
        }
        return Optional.of(score >= 4 ? Severity.MEDIUM : Severity.LOW);
    }

    /** The {@code security-severity} of a SARIF result or rule. */
    static Optional<Severity> rated(JsonNode owner) {
        String rating = text(owner, "/properties/security-severity");
        return score(rating).or(() -> word(rating));
    }

    static Optional<Severity> level(String level) {
        return switch (level.toLowerCase(Locale.ROOT)) {
            case "error" -> Optional.of(Severity.HIGH);
            case "warning" -> Optional.of(Severity.MEDIUM);
            case "note" -> Optional.of(Severity.LOW);
            case "none" -> Optional.of(Severity.INFO);
            case "" -> Optional.empty();
            // SARIF has no other level. Falling back on the default would call it medium without saying so.
            default -> Optional.of(word(level).orElse(Severity.UNKNOWN));
        };
    }
}
