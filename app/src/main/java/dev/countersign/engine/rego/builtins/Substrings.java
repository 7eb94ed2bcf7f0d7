package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Looks for plain text in text. Trying every place, or every pair, would be too slow for a large input. */
final class Substrings {
    private Substrings() {}

    static RegoValue anyPrefixMatch(List<RegoValue> arguments) {
        return anyStartsWith(texts(arguments.get(0)), texts(arguments.get(1)));
    }

    static RegoValue anySuffixMatch(List<RegoValue> arguments) {
        return anyStartsWith(
                texts(arguments.get(0)).map(Substrings::reversed),
                texts(arguments.get(1)).map(Substrings::reversed));
    }

    static RegoValue count(List<RegoValue> arguments) {
        String text = Values.text(arguments.get(0));
        String wanted = Values.text(arguments.get(1));
        return RegoValue.Num.of(
                wanted.isEmpty() ? text.codePointCount(0, text.length()) + 1 : places(text, wanted, false).length);
    }

    static RegoValue indexes(List<RegoValue> arguments) {
        String wanted = Values.text(arguments.get(1));
        Undefined.unless(!wanted.isEmpty());
        int[] places = places(Values.text(arguments.get(0)), wanted, true);
        Limits.checkItems(places.length);
        return Values.numbers(places);
    }

    private static RegoValue anyStartsWith(Stream<String> texts, Stream<String> prefixes) {
        NavigableSet<String> sorted = new TreeSet<>();
        texts.forEach(text -> {
            Limits.checkTime();
            sorted.add(text);
        });
        // Collected first, since a wrong type fails the call even after a match.
        return Values.of(prefixes.toList().stream().anyMatch(prefix -> {
            Limits.checkTime();
            String nearest = sorted.ceiling(prefix);
            return nearest != null && nearest.startsWith(prefix);
        }));
    }

    private static Stream<String> texts(RegoValue value) {
        if (value instanceof RegoValue.Text text) {
            return Stream.of(text.value());
        }
        return (value instanceof RegoValue.Set set ? set.items() : Values.items(value))
                .stream().map(Values::text);
    }

    private static String reversed(String text) {
        return new StringBuilder(text).reverse().toString();
    }

    /** In code points, by the search of Knuth, Morris and Pratt. */
    private static int[] places(String text, String wanted, boolean overlapping) {
        int[] pattern = wanted.codePoints().toArray();
        int[] fallback = new int[pattern.length];
        for (int i = 1; i < pattern.length; i++) {
            fallback[i] = advance(pattern, fallback, fallback[i - 1], pattern[i]);
        }
        int[] characters = text.codePoints().toArray();
        IntStream.Builder places = IntStream.builder();
        for (int i = 0, matched = 0; i < characters.length; i++) {
            matched = advance(pattern, fallback, matched, characters[i]);
            if (matched == pattern.length) {
                places.add(i + 1 - matched);
                matched = overlapping ? fallback[matched - 1] : 0;
            }
        }
        return places.build().toArray();
    }

    private static int advance(int[] pattern, int[] fallback, int matched, int character) {
        while (matched > 0 && pattern[matched] != character) {
            matched = fallback[matched - 1];
        }
        return pattern[matched] == character ? matched + 1 : 0;
    }
}
