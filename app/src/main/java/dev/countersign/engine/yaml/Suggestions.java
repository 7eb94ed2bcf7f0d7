package dev.countersign.engine.yaml;

import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;
import java.util.Optional;

/** Guesses what an author meant to type. */
public final class Suggestions {
    private Suggestions() {}

    /** The candidate within a few slips of the input, or failing that the one which the input shortens. */
    public static Optional<String> closest(String input, Collection<String> candidates) {
        String typed = input.toLowerCase(Locale.ROOT);
        int slips = Math.min(3, Math.max(1, typed.length() / 3));
        return candidates.stream()
                .filter(candidate ->
                        Math.abs(candidate.length() - typed.length()) <= slips && distance(typed, candidate) <= slips)
                .min(Comparator.comparingInt(candidate -> distance(typed, candidate)))
                .or(() -> candidates.stream()
                        .filter(candidate -> typed.length() > 3 && candidate.contains(typed))
                        .findFirst());
    }

    /** Edits, where swapping two neighbours is one. */
    private static int distance(String a, String b) {
        int[][] edits = new int[a.length() + 1][b.length() + 1];
        for (int i = 0; i <= a.length(); i++) {
            for (int j = 0; j <= b.length(); j++) {
                if (i == 0 || j == 0) {
                    edits[i][j] = i + j;
                    continue;
                }
                int replaced = edits[i - 1][j - 1] + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                edits[i][j] = Math.min(replaced, Math.min(edits[i - 1][j], edits[i][j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    edits[i][j] = Math.min(edits[i][j], edits[i - 2][j - 2] + 1);
                }
            }
        }
        return edits[a.length()][b.length()];
    }
}
