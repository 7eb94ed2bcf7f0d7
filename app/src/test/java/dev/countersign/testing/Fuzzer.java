package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Wording;
import java.util.List;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Feeds a parser damaged copies of sound inputs. The same ones each time, unless -Dfuzz.seed says otherwise; -Dfuzz.rounds multiplies them. */
public final class Fuzzer {
    private static final long SEED = Long.getLong("fuzz.seed", 12);
    private static final int TIMES = Integer.getInteger("fuzz.rounds", 1);
    private static final Pattern TOKEN = Pattern.compile("\"[^\"\\n]*\"|[\\w.-]+|\\[[^\\[\\]]*]|\\{[^{}]*}");
    private static final List<String> VALUES = List.of(
            "null",
            "true",
            "0",
            "-1",
            "1.5",
            "1e999",
            "2147483648",
            "99999999999999999999",
            "\"\"",
            "\"x\"",
            "[]",
            "{}",
            "[null]",
            "[[]]",
            "[{}]",
            "{\"a\": null}",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "\"9999-99-99T99:99:99Z\"",
            "\"+999999999-01-01T00:00:00Z\"");
    private static final List<String> SCRAPS = List.of(
            "\0",
            "\r",
            "\n",
            "\t",
            "\uFEFF",
            "\u2028",
            "😀",
            "\\",
            "\"",
            "'",
            "%",
            "*",
            "**",
            "&a ",
            "*a",
            "<<: ",
            "!!binary ",
            "? ",
            "- ",
            ": ",
            "#",
            "---\n",
            "(",
            ")",
            "[",
            "]",
            "{",
            "}",
            "{1000}",
            "(?i)",
            "<!DOCTYPE x>",
            "&x;",
            "../",
            "@",
            "/");

    public interface Parser {
        void read(String input) throws Exception;
    }

    private final Random random = new Random(SEED);

    private Fuzzer() {}

    /** Anything that is thrown fails the test, but for these refusals when they have a message. Some input has to get through too. */
    public static void run(int rounds, List<String> sound, Parser parser, Class<?>... refusals) {
        Fuzzer fuzzer = new Fuzzer();
        int read = 0;
        for (int round = 0; round < rounds * TIMES; round++) {
            String input = sound.get(round % sound.size());
            for (int changes = 1 + fuzzer.random.nextInt(3); changes > 0; changes--) {
                input = fuzzer.damage(input);
            }
            try {
                parser.read(input);
                read++;
            } catch (Exception | StackOverflowError | AssertionError e) {
                if (Stream.of(refusals).noneMatch(type -> type.isInstance(e))
                        || e.getMessage() == null
                        || e.getMessage().isBlank()) {
                    throw new AssertionError(
                            "Round " + round + " of seed " + SEED + " gave " + e + " at " + place(e) + " for:\n"
                                    + Wording.shorten(input, 4000),
                            e);
                }
            }
        }
        assertThat(read).as("inputs that were not refused").isPositive();
    }

    private static String place(Throwable fault) {
        return Stream.of(fault.getStackTrace())
                .map(Object::toString)
                .filter(frame -> frame.contains("dev.countersign"))
                .findFirst()
                .orElse("");
    }

    private String damage(String text) {
        int start = random.nextInt(text.length() + 1);
        int end = Math.min(text.length(), start + random.nextInt(30));
        List<MatchResult> tokens = TOKEN.matcher(text).results().toList();
        if (!tokens.isEmpty() && random.nextInt(10) < 6) {
            // These mostly keep the syntax, and so get further.
            MatchResult token = any(tokens);
            return text.substring(0, token.start())
                    + (random.nextBoolean() ? any(VALUES) : any(tokens).group())
                    + text.substring(token.end());
        }
        return switch (random.nextInt(12)) {
            case 0 -> text.substring(0, start);
            case 1 -> text.substring(0, start) + any(SCRAPS).repeat(3000) + text.substring(start);
            case 2, 3 -> text.substring(0, start) + text.substring(end);
            case 4, 5 -> text.substring(0, end) + text.substring(start);
            case 6, 7 ->
                text.substring(0, text.lastIndexOf('\n', start) + 1)
                        + text.substring(Math.max(start, text.indexOf('\n', start + 1) + 1));
            default -> text.substring(0, start) + any(SCRAPS) + text.substring(start);
        };
    }

    private <T> T any(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}
