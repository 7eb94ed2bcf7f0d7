package dev.countersign.engine.licenses;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Reads the id or name of a single licence. */
final class LicenseNames {
    static final String UNKNOWN = "unknown";

    private static final Pattern SPACES = Pattern.compile("[\\s\\p{Z}]+");
    private static final Pattern REFERENCE = Pattern.compile("(?:documentref-[a-z0-9.-]+:)?licenseref-[a-z0-9._-]+");
    private static final Pattern FUSED_EXCEPTION = Pattern.compile("(gpl-\\d\\.\\d)-with-(.+)");
    private static final Pattern BETWEEN_WORDS = Pattern.compile("[^a-z0-9.+-]+|\\.(?: |$)");
    private static final Pattern BETWEEN_PHRASES = Pattern.compile("[,;/|&()]| (?:and|or|with) ");
    private static final Set<String> NO_LICENSE = Set.of("", UNKNOWN, "noassertion", "none");

    private LicenseNames() {}

    static LicenseExpression read(String text) {
        String folded = fold(text);
        if (NO_LICENSE.contains(folded)) {
            return new LicenseExpression.Name(UNKNOWN);
        }
        if (isReference(folded)) {
            return new LicenseExpression.Id(folded);
        }
        return SpdxList.id(folded)
                .or(() ->
                        folded.endsWith("+") ? SpdxList.id(folded.substring(0, folded.length() - 1)) : Optional.empty())
                .map(LicenseNames::listed)
                .orElseGet(() -> new LicenseExpression.Name(folded));
    }

    /** The listed licences inside a free name such as "MIT/GPL-3.0". */
    static List<LicenseExpression> mentionedIn(LicenseExpression.Name name) {
        return Stream.concat(BETWEEN_WORDS.splitAsStream(name.name()), BETWEEN_PHRASES.splitAsStream(name.name()))
                .map(LicenseNames::read)
                .filter(LicenseExpression::isRecognized)
                .distinct()
                .toList();
    }

    static boolean isReference(String folded) {
        return REFERENCE.matcher(folded).matches();
    }

    static String fold(String text) {
        return spaced(text).toLowerCase(Locale.ROOT);
    }

    /** With one plain space between words. */
    static String spaced(String text) {
        return SPACES.matcher(text).replaceAll(" ").strip();
    }

    /** Some deprecated ids join a licence and its exception. */
    private static LicenseExpression listed(String id) {
        Matcher fused = FUSED_EXCEPTION.matcher(id);
        return fused.matches()
                ? new LicenseExpression.With(read(fused.group(1)), fused.group(2))
                : new LicenseExpression.Id(id);
    }
}
