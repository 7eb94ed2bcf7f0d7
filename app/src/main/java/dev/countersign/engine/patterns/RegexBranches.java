package dev.countersign.engine.patterns;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Starts every branch of a pattern with an empty group, which changes no match and avoids two faults of RE2/J 1.8. It
 * merges the starts of branches that differ only in ignoring case, so that "A.|[aA]" misses "a". And it forgets the
 * names of groups when the whole pattern is a repeat.
 */
public final class RegexBranches {
    private static final String EMPTY = "(?:)";
    private static final Pattern TOKEN = Pattern.compile("\\\\Q.*?(?:\\\\E|\\z)|\\\\.|\\[\\^?|.", Pattern.DOTALL);
    private static final String CHARACTER = "(?:\\\\x\\{[^}]*+}|\\\\.|.)";
    private static final Pattern CLASS_ITEM = Pattern.compile(
            "\\[:\\^?[a-z]++:]|\\\\[dDsSwW]|\\\\[pP](?:\\{[^}]*+}|.)|" + CHARACTER + "(?:-(?!])" + CHARACTER + ")?",
            Pattern.DOTALL);

    /** A letter that ignores case is held as its capital, so only a capital can be confused with one. */
    private static final Pattern MAY_BE_CAPITAL = Pattern.compile("[A-Z]|\\P{ASCII}|\\\\[x0-7]");

    private RegexBranches() {}

    static boolean mayBeConfused(String source) {
        return source.contains("|") && MAY_BE_CAPITAL.matcher(source).find();
    }

    /** For a pattern that RE2/J accepts. */
    public static String separated(String source) {
        StringBuilder out = new StringBuilder(EMPTY);
        Matcher token = TOKEN.matcher(source);
        for (int at = 0; token.find(at); ) {
            at = token.group().startsWith("[") ? endOfClass(source, token.end()) : token.end();
            out.append(source, token.start(), at).append(token.group().equals("|") ? EMPTY : "");
        }
        return out.toString();
    }

    /** A "]" that comes first is a member, and not the end. */
    private static int endOfClass(String source, int first) {
        Matcher item = CLASS_ITEM.matcher(source);
        int at = first;
        while ((at == first || !source.startsWith("]", at)) && item.find(at)) {
            at = item.end();
        }
        return at + 1;
    }
}
