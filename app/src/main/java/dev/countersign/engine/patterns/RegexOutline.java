package dev.countersign.engine.patterns;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What can be told about an RE2 pattern without compiling it, since RE2/J keeps its syntax tree to itself. Whether the
 * pattern is valid is for RE2/J to say.
 */
final class RegexOutline {
    private static final Pattern COUNT = Pattern.compile("\\{(0|[1-9][0-9]{0,8})(?:,(0|[1-9][0-9]{0,8})?)?}");
    private static final Pattern FLAGS = Pattern.compile("\\(\\?[imsU-]*\\)");
    private static final Pattern ESCAPE =
            Pattern.compile("\\\\(?:[pPx]\\{[^}]*}|[pP].|x..|[0-7]{1,3}|.)?", Pattern.DOTALL);
    private static final Pattern IGNORES_CASE = Pattern.compile("\\(\\?[msU]*i");
    private static final Pattern HEX_ESCAPE = Pattern.compile("\\\\x\\{0*([0-9a-fA-F]{1,6})}");
    /** Old Cyrillic letters that are newer than RE2/J's tables. Its search for their other cases never ends. */
    private static final int FIRST_UNFOLDABLE = 0x1C80;

    private static final int LAST_UNFOLDABLE = 0x1C88;
    /** Far past any limit, and low enough that a product with a count cannot overflow. */
    private static final long HUGE = 1L << 30;

    private final String source;
    private final Deque<Group> enclosing = new ArrayDeque<>();
    private final StringBuilder run = new StringBuilder();
    private Group group = new Group();
    private String longestRun = "";
    private boolean runsAreRequired = true;
    private boolean hasUnfoldable;
    private int depth;
    private int at;

    /** The totals within one pair of brackets, and those of its last item, to which a count would apply. */
    private static final class Group {
        long size;
        long repeats = 1;
        long lastSize;
        long lastRepeats = 1;

        void add(long itemSize, long itemRepeats) {
            size = Math.min(HUGE, size + itemSize);
            repeats = Math.max(repeats, itemRepeats);
            lastSize = itemSize;
            lastRepeats = itemRepeats;
        }

        void repeatLast(long times) {
            size -= lastSize;
            add(Math.min(HUGE, (lastSize + 1) * times), Math.min(HUGE, lastRepeats * times));
        }
    }

    RegexOutline(String source) {
        this.source = source;
        while (at < source.length()) {
            step();
        }
        endRun();
    }

    /** About as many instructions as its program would have. */
    long size() {
        return group.size;
    }

    /** The most that anything is repeated by counts inside one another. */
    long repeats() {
        return group.repeats;
    }

    int depth() {
        return depth;
    }

    /** Whether RE2/J might never finish compiling it. */
    boolean foldsForever() {
        return hasUnfoldable && IGNORES_CASE.matcher(source).find();
    }

    /** Text that is part of every match. It may be empty. */
    String requiredText() {
        return runsAreRequired ? longestRun : "";
    }

    private void step() {
        int c = source.codePointAt(at);
        Matcher count = ahead(COUNT);
        Matcher flags = ahead(FLAGS);
        if (count.lookingAt()) {
            repeat(Math.max(1, Long.parseLong(count.group(count.group(2) == null ? 1 : 2))));
            at = count.end();
        } else if (flags.lookingAt()) {
            runsAreRequired = false;
            at = flags.end();
        } else if (source.startsWith("\\Q", at)) {
            quoted();
        } else if (c == '\\') {
            escape();
        } else {
            at += Character.charCount(c);
            single(c);
        }
    }

    private void single(int c) {
        switch (c) {
            case '*', '+', '?' -> repeat(1);
            case '.', '^', '$' -> other();
            case '[' -> {
                skipClass();
                other();
            }
            case '|' -> {
                runsAreRequired &= !enclosing.isEmpty();
                other();
            }
            case '(' -> {
                endRun();
                enclosing.push(group);
                depth = Math.max(depth, enclosing.size());
                group = new Group();
            }
            case ')' -> {
                Group inner = group;
                group = enclosing.isEmpty() ? new Group() : enclosing.pop();
                group.add(inner.size + 2, inner.repeats);
            }
            default -> literal(c);
        }
    }

    private void quoted() {
        int close = source.indexOf("\\E", at);
        int end = close < 0 ? source.length() : close;
        source.substring(at + 2, end).codePoints().forEach(this::literal);
        at = end + 2;
    }

    private void escape() {
        int start = at;
        int c = character();
        noteRange(c, c);
        if (at == start + 2 && !Character.isLetterOrDigit(source.charAt(start + 1))) {
            literal(source.charAt(start + 1));
        } else {
            other();
        }
    }

    private void skipClass() {
        at += source.startsWith("^", at) ? 1 : 0;
        for (int first = at; at < source.length() && (at == first || source.charAt(at) != ']'); ) {
            int namedEnd = source.startsWith("[:", at) ? source.indexOf(":]", at + 1) : -1;
            if (namedEnd >= 0) {
                at = namedEnd + 2;
                continue;
            }
            boolean isSet = source.charAt(at) == '\\'
                    && at + 1 < source.length()
                    && "dDsSwWpP".indexOf(source.charAt(at + 1)) >= 0;
            int low = character();
            int high = low;
            // The upper end of a range is one character, even a "[" that seems to open a named class.
            if (!isSet && source.startsWith("-", at) && at + 1 < source.length() && source.charAt(at + 1) != ']') {
                at++;
                high = character();
            }
            noteRange(low, high);
        }
        at++;
    }

    /** Steps over one. The result is exact only beyond Latin-1, which is all that {@link #noteRange} needs. */
    private int character() {
        Matcher hex = ahead(HEX_ESCAPE);
        int c = hex.lookingAt() ? Integer.parseInt(hex.group(1), 16) : source.codePointAt(at);
        Matcher escape = ahead(ESCAPE);
        at = escape.lookingAt() ? escape.end() : source.offsetByCodePoints(at, 1);
        return c == '\\' ? source.codePointBefore(at) : c;
    }

    private void noteRange(int low, int high) {
        hasUnfoldable |= low <= LAST_UNFOLDABLE && high >= FIRST_UNFOLDABLE;
    }

    private void literal(int c) {
        noteRange(c, c);
        group.add(1, 1);
        if (enclosing.isEmpty()) {
            run.appendCodePoint(c);
        }
    }

    private void other() {
        group.add(1, 1);
        endRun();
    }

    private void repeat(long times) {
        group.repeatLast(times);
        if (!run.isEmpty()) {
            run.setLength(run.offsetByCodePoints(run.length(), -1));
        }
        endRun();
    }

    private void endRun() {
        if (run.length() > longestRun.length()) {
            longestRun = run.toString();
        }
        run.setLength(0);
    }

    private Matcher ahead(Pattern pattern) {
        return pattern.matcher(source).region(at, source.length());
    }
}
