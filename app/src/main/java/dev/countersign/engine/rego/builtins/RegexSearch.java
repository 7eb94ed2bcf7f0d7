package dev.countersign.engine.rego.builtins;

import com.google.re2j.Matcher;
import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.countersign.engine.Wording;
import dev.countersign.engine.patterns.BadPatternException;
import dev.countersign.engine.patterns.Regex;
import dev.countersign.engine.patterns.RegexBranches;
import java.util.List;

/** The matches of a pattern in a text, one after another, as Go finds them. */
final class RegexSearch {
    /** RE2/J refuses some things that Go accepts, such as "{*" and repeated names. Both refuse these. */
    private static final List<String> SURE_MISTAKES = List.of(
            "missing closing )",
            "missing closing ]",
            "invalid escape sequence",
            "invalid or unsupported Perl syntax",
            "trailing backslash at end of expression");

    private final Pattern pattern;
    private final Matcher matcher;
    private final String text;
    private int from;
    private int start;
    private int end = -1;

    RegexSearch(String source, String text) {
        check(source);
        RegexUnicode.check(source, text);
        this.pattern = Pattern.compile(RegexBranches.separated(source));
        this.matcher = pattern.matcher(new Interruptible(text));
        this.text = text;
    }

    /** Applies the project's limits on patterns, which RE2/J needs in order to finish. */
    static void check(String source) {
        Limits.checkTime();
        try {
            Regex.compile(source);
        } catch (BadPatternException e) {
            Undefined.unless(!(e.getCause() instanceof PatternSyntaxException mistake
                    && SURE_MISTAKES.contains(mistake.getDescription())));
            throw new BuiltinLimitException("The pattern " + Wording.quote(source) + " " + e.getMessage());
        }
    }

    /** Go leaves out an empty match that touches the match before it. */
    boolean next() {
        while (from <= text.length() && matcher.find(from)) {
            boolean touches = matcher.end() == end;
            start = matcher.start();
            end = matcher.end();
            from = end > start ? end : end + (end < text.length() ? Character.charCount(text.codePointAt(end)) : 1);
            if (!touches) {
                return true;
            }
        }
        return false;
    }

    int start() {
        return start;
    }

    int end() {
        return end;
    }

    /** By number or name. Empty if there is no such group, or it took no part in the match. */
    String group(String name) {
        boolean isNumber = name.length() <= 9
                && name.chars().allMatch(c -> c >= '0' && c <= '9')
                && (name.length() == 1 || !name.startsWith("0"));
        int group = isNumber ? Integer.parseInt(name) : pattern.namedGroups().getOrDefault(name, -1);
        return group < 0 || group > pattern.groupCount() || matcher.start(group) < 0
                ? ""
                : text.substring(matcher.start(group), matcher.end(group));
    }

    /** One search can take the text's length times the pattern's, and reading is all that it asks of us. */
    private record Interruptible(String text) implements CharSequence {
        @Override
        public char charAt(int index) {
            Limits.checkTime();
            return text.charAt(index);
        }

        @Override
        public int length() {
            return text.length();
        }

        @Override
        public CharSequence subSequence(int start, int end) {
            return text.substring(start, end);
        }

        @Override
        public String toString() {
            return text;
        }
    }
}
