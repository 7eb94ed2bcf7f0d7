package dev.countersign.engine.policybot;

import dev.countersign.engine.Sample;
import dev.countersign.engine.Wording;
import java.util.List;

/** Pieces of this dialect's sentences. */
final class Phrases {
    private static final int LONGEST_NAME = 80;

    private Phrases() {}

    static String anyQuoted(List<String> texts) {
        return Wording.anyOf(texts.stream().map(Wording::quote).toList());
    }

    static String allQuoted(List<String> texts) {
        return texts.isEmpty()
                ? "(none listed)"
                : Wording.all(texts.stream().map(Wording::quote).toList());
    }

    static String anyName(List<String> names) {
        return Wording.anyOf(
                names.stream().map(name -> Wording.shorten(name, LONGEST_NAME)).toList());
    }

    static String shortSha(String sha) {
        return sha.substring(0, Math.min(sha.length(), 8));
    }

    /** What a predicate saw, in brackets after a space. */
    static String seen(Sample sample) {
        return sample.values().isEmpty()
                ? ""
                : " (saw " + sample.values().get(0) + more(sample.values().size() + sample.omitted() - 1) + ")";
    }

    static String more(int count) {
        return count > 0 ? " and " + count + " more" : "";
    }
}
