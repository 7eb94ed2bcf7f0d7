package dev.countersign.engine.policybot;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The path pattern of one line of CODEOWNERS. It is matched without being compiled, since the file comes with each
 * snapshot.
 *
 * @param segments each a list of code points and wildcards, or {@link #ANY_FOLDERS}
 */
record OwnerPattern(List<List<Integer>> segments) {
    private static final int ANY_TEXT = -1;
    private static final int ANY_CHARACTER = -2;
    private static final List<Integer> ANY_NAME = List.of(ANY_TEXT);
    private static final List<Integer> ANY_FOLDERS = List.of(ANY_TEXT, ANY_TEXT);

    private interface Fit {
        boolean test(int patternIndex, int subjectIndex);
    }

    /** Empty for the parts of gitignore's syntax that GitHub leaves out. */
    static Optional<OwnerPattern> parse(String text) {
        String unescaped = text.replaceAll("\\\\.", "");
        if (text.startsWith("!") || text.startsWith("\\#") || unescaped.contains("[") || unescaped.contains("]")) {
            return Optional.empty();
        }
        List<List<Integer>> segments = new ArrayList<>();
        int firstSlash = text.indexOf('/');
        if (firstSlash < 0 || firstSlash == text.length() - 1) {
            segments.add(ANY_FOLDERS);
        }
        Stream.of(text.split("/", -1)).filter(part -> !part.isEmpty()).forEach(part -> segments.add(segment(part)));
        if (text.endsWith("/**")) {
            segments.add(ANY_NAME);
        } else if (text.endsWith("/")) {
            segments.addAll(List.of(ANY_FOLDERS, ANY_NAME));
        } else if (!text.endsWith("/*")) {
            // What names a folder covers all that is in it, but "docs/*" covers only the files directly there.
            segments.add(ANY_FOLDERS);
        }
        return Optional.of(new OwnerPattern(segments));
    }

    boolean covers(List<String> path) {
        return matches(
                segments.size(),
                path.size(),
                i -> segments.get(i).equals(ANY_FOLDERS),
                (i, j) -> fits(segments.get(i), path.get(j)));
    }

    private static boolean fits(List<Integer> segment, String name) {
        int[] characters = name.codePoints().toArray();
        return matches(
                segment.size(),
                characters.length,
                i -> segment.get(i) == ANY_TEXT,
                (i, j) -> segment.get(i) == ANY_CHARACTER || segment.get(i) == characters[j]);
    }

    /** Only the latest wildcard is ever widened, so the time is at most the product of the lengths. */
    private static boolean matches(int patternLength, int subjectLength, IntPredicate isWildcard, Fit fit) {
        int next = 0;
        int wildcard = -1;
        int widenedTo = 0;
        for (int at = 0; at < subjectLength; ) {
            if (next < patternLength && isWildcard.test(next)) {
                wildcard = next++;
                widenedTo = at;
            } else if (next < patternLength && fit.test(next, at)) {
                next++;
                at++;
            } else if (wildcard >= 0) {
                next = wildcard + 1;
                at = ++widenedTo;
            } else {
                return false;
            }
        }
        return IntStream.range(next, patternLength).allMatch(isWildcard);
    }

    private static List<Integer> segment(String part) {
        List<Integer> segment = new ArrayList<>();
        boolean escaped = false;
        for (int c : part.codePoints().toArray()) {
            if (escaped || c != '\\') {
                segment.add(escaped ? c : c == '*' ? ANY_TEXT : c == '?' ? ANY_CHARACTER : c);
            }
            escaped = !escaped && c == '\\';
        }
        return segment;
    }
}
