package dev.countersign.engine;

import java.util.Collection;

/** Branch wildcards: {@code *} stands for any run of characters, {@code /} included, and nothing else is special. */
public final class BranchPattern {
    private BranchPattern() {}

    /** The match is whole and case-sensitive. */
    public static boolean matches(String pattern, String branch) {
        int firstStar = pattern.indexOf('*');
        if (firstStar < 0) {
            return pattern.equals(branch);
        }
        if (!branch.regionMatches(0, pattern, 0, firstStar)) {
            return false;
        }
        // The earliest place for each piece leaves most room for the rest, so no choice is ever taken back.
        int position = firstStar;
        int start = firstStar + 1;
        for (int star = pattern.indexOf('*', start); star >= 0; star = pattern.indexOf('*', start)) {
            int found = branch.indexOf(pattern.substring(start, star), position);
            if (found < 0) {
                return false;
            }
            position = found + star - start;
            start = star + 1;
        }
        String tail = pattern.substring(start);
        return branch.length() - position >= tail.length() && branch.endsWith(tail);
    }

    public static boolean matchesAny(Collection<String> patterns, String branch) {
        for (String pattern : patterns) {
            if (matches(pattern, branch)) {
                return true;
            }
        }
        return false;
    }
}
