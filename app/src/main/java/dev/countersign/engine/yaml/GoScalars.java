package dev.countersign.engine.yaml;

import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** What an unquoted value means to go-yaml, which knows each word in three spellings only. */
final class GoScalars {
    private static final Set<String> NULLS = Set.of("", "~", "null", "Null", "NULL");
    private static final Pattern BOOLEAN =
            Pattern.compile("[yYnN]|[yY]es|YES|[nN]o|NO|[tT]rue|TRUE|[fF]alse|FALSE|[oO]n|ON|[oO]ff|OFF");
    private static final Pattern NOT_FINITE = Pattern.compile("[-+]?\\.(?:inf|Inf|INF)|\\.(?:nan|NaN|NAN)");
    private static final Pattern DECIMAL =
            Pattern.compile("[-+]?(?:[0-9]++(?:\\.[0-9]*+)?|\\.[0-9]++)(?:[eE][-+]?[0-9]++)?");
    private static final Pattern OTHER_BASE =
            Pattern.compile("([-+]?)0(?:[xX]([0-9a-fA-F]{1,16})|[oO]?([0-7]{1,22})|[bB]([01]{1,64}))");
    /** Those of the groups above, after the sign. */
    private static final List<Integer> BASES = List.of(16, 8, 2);

    private GoScalars() {}

    static YamlNode.Kind kindOf(String text) {
        if (NULLS.contains(text)) {
            return YamlNode.Kind.NULL;
        }
        if (BOOLEAN.matcher(text).matches()) {
            return YamlNode.Kind.BOOLEAN;
        }
        String digits = text.startsWith("_") ? text : text.replace("_", "");
        boolean isNumber = DECIMAL.matcher(digits).matches()
                || OTHER_BASE.matcher(digits).matches()
                || NOT_FINITE.matcher(text).matches();
        return isNumber ? YamlNode.Kind.NUMBER : YamlNode.Kind.TEXT;
    }

    /** Empty when the number does not fit in 64 bits. */
    static Optional<Long> integer(String digits) {
        Matcher based = OTHER_BASE.matcher(digits);
        for (int i = 0; i < BASES.size() && based.matches(); i++) {
            if (based.group(i + 2) != null) {
                BigInteger number = new BigInteger(based.group(1) + based.group(i + 2), BASES.get(i));
                return number.bitLength() < Long.SIZE ? Optional.of(number.longValue()) : Optional.empty();
            }
        }
        return Optional.of(digits)
                .filter(DECIMAL.asMatchPredicate())
                .map(Double::valueOf)
                .filter(number -> Math.abs(number) <= 0x1p63)
                .map(Double::longValue);
    }
}
