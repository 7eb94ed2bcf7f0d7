package dev.countersign.engine.patterns;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Writes out the choices in a glob such as {@code *.{yml,yaml}}. */
final class Braces {
    private static final int LONGEST_GLOB = 2_000;
    private static final int MOST_CHOICES = 1_000;

    private Braces() {}

    /** A choice with a brace that is never closed is left out. */
    static List<String> expand(String glob) throws BadPatternException {
        if (glob.length() > LONGEST_GLOB) {
            throw new BadPatternException("is longer than the limit of " + LONGEST_GLOB + " characters.");
        }
        List<String> done = new ArrayList<>();
        Deque<String> left = new ArrayDeque<>(List.of(glob));
        while (!left.isEmpty()) {
            String next = left.remove();
            int open = firstBrace(next);
            if (open < 0) {
                done.add(next);
            } else {
                left.addAll(choicesAt(next, open));
            }
            if (done.size() + left.size() > MOST_CHOICES) {
                throw new BadPatternException("has more than the limit of " + MOST_CHOICES + " choices in its braces.");
            }
        }
        return done;
    }

    private static int firstBrace(String glob) {
        boolean inClass = false;
        for (int i = 0; i < glob.length(); i += glob.charAt(i) == '\\' ? 2 : 1) {
            char c = glob.charAt(i);
            if (c == '{' && !inClass) {
                return i;
            }
            inClass = c == '[' || (inClass && c != ']');
        }
        return -1;
    }

    private static List<String> choicesAt(String glob, int open) {
        List<String> choices = new ArrayList<>();
        int depth = 0;
        int start = open + 1;
        for (int i = start; i < glob.length(); i += glob.charAt(i) == '\\' ? 2 : 1) {
            char c = glob.charAt(i);
            if (depth == 0 && (c == ',' || c == '}')) {
                choices.add(glob.substring(start, i));
                start = i + 1;
            }
            if (c == '{') {
                depth++;
            } else if (c == '}' && depth-- == 0) {
                String rest = glob.substring(start);
                return choices.stream()
                        .map(choice -> glob.substring(0, open) + choice + rest)
                        .toList();
            }
        }
        return List.of();
    }
}
