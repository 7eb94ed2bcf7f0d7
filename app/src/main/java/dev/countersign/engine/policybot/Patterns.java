package dev.countersign.engine.policybot;

import dev.countersign.engine.patterns.Regex;
import java.util.List;

/**
 * A list of patterns and globs, of which one must match.
 *
 * @param written as the author wrote them, with those that can match nothing
 */
record Patterns(List<String> written, List<Regex> compiled) {
    static final Patterns NONE = new Patterns(List.of(), List.of());

    boolean isEmpty() {
        return written.isEmpty();
    }

    boolean match(String text) {
        for (int i = 0; i < compiled.size(); i++) {
            if (compiled.get(i).isFoundIn(text)) {
                return true;
            }
        }
        return false;
    }

    String describe() {
        return isEmpty() ? "a pattern of an empty list" : Phrases.anyQuoted(written);
    }
}
