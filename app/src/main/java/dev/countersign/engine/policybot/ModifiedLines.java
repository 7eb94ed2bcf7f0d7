package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import dev.countersign.engine.Wording;
import java.math.BigInteger;
import java.util.List;
import java.util.Optional;
import java.util.function.LongBinaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The predicate {@code modified_lines}, which holds if any one of its comparisons does. */
record ModifiedLines(List<Bound> bounds, Patterns included, Patterns excluded) {
    private static final Pattern COMPARISON = Pattern.compile("([<=>])[ \\t]*+([-+]?)0*([0-9]{1,19})");
    /** By the sign of the comparison that each asks for. */
    private static final String OPERATORS = "<=>";

    /** The measure is taken from the additions and the deletions. */
    record Bound(String key, LongBinaryOperator measure, int sign, long limit) {
        String describe() {
            return key + " " + OPERATORS.charAt(sign + 1) + " " + limit;
        }
    }

    static Question read(Block block) {
        List<Bound> bounds = Stream.of(
                        bound(block, "additions", (added, deleted) -> added),
                        bound(block, "deletions", (added, deleted) -> deleted),
                        bound(block, "total", Long::sum))
                .flatMap(Optional::stream)
                .toList();
        ModifiedLines lines = block.block(
                "files",
                files -> new ModifiedLines(
                        bounds, files.paths("include", "include_globs"), files.paths("exclude", "exclude_globs")));
        return new Question(lines.describe(), lines::answer);
    }

    private String describe() {
        return "the modified lines"
                + (included.isEmpty() ? "" : " in " + included.describe())
                + (excluded.isEmpty() ? "" : " outside " + excluded.describe())
                + (bounds.isEmpty()
                        ? " meet a comparison, of which there is none"
                        : " have "
                                + Wording.anyOf(
                                        bounds.stream().map(Bound::describe).toList()));
    }

    private Question.Answer answer(PullRequest request) {
        long added = 0;
        long deleted = 0;
        for (Change.ChangedFile file : request.files()) {
            if (!excluded.match(file.path()) && (included.isEmpty() || included.match(file.path()))) {
                added += file.additions();
                deleted += file.deletions();
            }
        }
        boolean holds = false;
        for (Bound bound : bounds) {
            holds |= Integer.signum(Long.compare(bound.measure().applyAsLong(added, deleted), bound.limit()))
                    == bound.sign();
        }
        return Question.Answer.of(holds, "+" + added + " -" + deleted);
    }

    private static Optional<Bound> bound(Block block, String key, LongBinaryOperator measure) {
        String text = block.get(key).literal().orElse("").strip();
        if (text.isEmpty()) {
            if (block.has(key)) {
                block.get(key).warn("is empty, and is never met. A comparison that starts with \">\" needs quotes.");
            }
            return Optional.empty();
        }
        Matcher parts = COMPARISON.matcher(text);
        BigInteger limit = parts.matches() ? new BigInteger(parts.group(2) + parts.group(3)) : null;
        if (limit == null || limit.bitLength() >= Long.SIZE) {
            block.get(key)
                    .error("must be <, > or = and then a whole number, such as \"> 100\", but is " + Wording.quote(text)
                            + ".");
            return Optional.empty();
        }
        return Optional.of(new Bound(key, measure, OPERATORS.indexOf(parts.group(1)) - 1, limit.longValue()));
    }
}
