package dev.countersign.engine.patterns;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import dev.countersign.engine.Wording;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An RE2 pattern, accepted or refused as Go would, but for a few limits of our own. Safe to share between threads. */
public final class Regex {
    /** Go's own limit. RE2/J applies it to each count alone, and would build a program for their product. */
    private static final int MOST_REPEATS = 1_000;
    /** RE2/J compiles and matches by recursion, so these two also keep it within a thread's stack. */
    private static final int LARGEST_PROGRAM = 5_000;

    private static final int DEEPEST = 100;

    private final Pattern pattern;
    private final String requiredText;
    private final @Nullable SimplePattern simple;

    private Regex(Pattern pattern, String requiredText) {
        this.pattern = RegexBranches.mayBeConfused(pattern.pattern())
                ? Pattern.compile(RegexBranches.separated(pattern.pattern()))
                : pattern;
        this.requiredText = requiredText;
        this.simple = SimplePattern.of(pattern.pattern());
    }

    public static Regex compile(String source) throws BadPatternException {
        if (source.length() > LARGEST_PROGRAM) {
            throw tooLarge();
        }
        RegexOutline outline = new RegexOutline(source);
        if (outline.repeats() > MOST_REPEATS) {
            throw new BadPatternException("repeats something more than the limit of " + MOST_REPEATS
                    + " times. Counts inside one another multiply.");
        }
        if (outline.depth() > DEEPEST) {
            throw new BadPatternException("has brackets nested deeper than the limit of " + DEEPEST + ".");
        }
        if (outline.size() > LARGEST_PROGRAM) {
            throw tooLarge();
        }
        if (outline.foldsForever()) {
            throw new BadPatternException(
                    "ignores case and covers a character from U+1C80 to U+1C88, which is not supported. Leave those out of the range, or drop \"(?i)\".");
        }
        try {
            return new Regex(Pattern.compile(source), outline.requiredText());
        } catch (PatternSyntaxException e) {
            throw new BadPatternException(
                    "is not a valid RE2 pattern: " + e.getDescription() + ", at " + Wording.quote(e.getPattern()) + "."
                            + advice(source),
                    e);
        }
    }

    /** Whether it matches anywhere in the text. */
    public boolean isFoundIn(String text) {
        // Most paths fail most patterns, and a search for plain text tells so far sooner than RE2/J.
        if (!text.contains(requiredText)) {
            return false;
        }
        return (simple != null && SimplePattern.suits(text))
                ? simple.isFoundIn(text)
                : pattern.matcher(text).find();
    }

    /** The number of instructions, which memory and matching time grow with. */
    public int size() {
        return pattern.programSize();
    }

    private static BadPatternException tooLarge() {
        return new BadPatternException("is larger than the limit of " + LARGEST_PROGRAM
                + " steps, with its repeats written out. Split it into several.");
    }

    private static String advice(String source) {
        if (Stream.of("(?=", "(?!", "(?<=", "(?<!").anyMatch(source::contains)) {
            return " RE2 has no lookahead or lookbehind.";
        }
        return source.startsWith("*") || source.contains("**")
                ? " It looks like a glob: write \".*\" for any text, or list it under \"globs\"."
                : "";
    }
}
