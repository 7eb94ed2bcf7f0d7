package dev.countersign.engine.policybot;

import dev.countersign.engine.patterns.BadPatternException;
import dev.countersign.engine.patterns.Regex;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The lines of a CODEOWNERS file in Gitea's syntax: each has a regular expression for a whole path, and all that match count. */
final class GiteaOwners {
    private static final Pattern REGEX_SIGN = Pattern.compile("\\.[*+]|\\\\\\.");

    /** As a regular expression, each of these is invalid or matches no path that was meant. */
    private static final Pattern GLOB_SIGN = Pattern.compile("^[*/]|[*/]\\*|/$");

    private GiteaOwners() {}

    /** Whether these patterns are more likely Gitea's than GitHub's. */
    static boolean fits(List<String> patterns, boolean inGiteasFolder) {
        boolean regexes = patterns.stream().anyMatch(REGEX_SIGN.asPredicate());
        boolean globs = patterns.stream().anyMatch(GLOB_SIGN.asPredicate());
        return inGiteasFolder ? (regexes || !globs) : (regexes && !globs);
    }

    /** A backslash only keeps the next character from splitting the line, so a literal dot takes two. */
    static Predicate<String> pattern(String word) throws BadPatternException {
        boolean negated = word.startsWith("!");
        Regex regex = Regex.compile("^" + word.substring(negated ? 1 : 0).replaceAll("\\\\(.)", "$1") + "$");
        return path -> regex.isFoundIn(path) != negated;
    }
}
