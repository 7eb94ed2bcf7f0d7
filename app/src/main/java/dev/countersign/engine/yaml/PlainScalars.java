package dev.countersign.engine.yaml;

import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;

/** What an unquoted value means. Booleans are those of YAML 1.1, which GitLab reads. */
final class PlainScalars {
    private static final Set<String> NULLS = Set.of("", "~", "null");
    private static final Set<String> TRUE = Set.of("true", "yes", "on");
    private static final Set<String> FALSE = Set.of("false", "no", "off");
    private static final Pattern NUMBER =
            Pattern.compile("[-+]?(?:[0-9][0-9_]*+(?:\\.[0-9]*+)?|\\.[0-9]++)(?:[eE][-+]?[0-9]++)?");

    private PlainScalars() {}

    static YamlNode.Kind kindOf(String text) {
        String folded = text.toLowerCase(Locale.ROOT);
        if (NULLS.contains(folded)) {
            return YamlNode.Kind.NULL;
        }
        if (TRUE.contains(folded) || FALSE.contains(folded)) {
            return YamlNode.Kind.BOOLEAN;
        }
        return NUMBER.matcher(text).matches() ? YamlNode.Kind.NUMBER : YamlNode.Kind.TEXT;
    }

    /** For a value that either flavor has taken as a boolean. */
    static boolean isTrue(String text) {
        return TRUE.contains(text.toLowerCase(Locale.ROOT)) || text.equalsIgnoreCase("y");
    }
}
