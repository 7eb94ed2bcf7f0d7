package dev.countersign.engine.rego;

import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * What the rules of one approval policy say. Texts are sorted.
 *
 * @param notes those of the side that prevails
 * @param sample whether the policy asks for this input to be kept
 */
public record RegoResult(
        Status status, List<String> notes, List<String> flags, List<String> resetFlags, boolean sample) {
    /** The rules that are read. */
    public static final List<String> RULES =
            List.of("approve", "reject", "approve_with_note", "reject_with_note", "flag", "reset_flag", "sample");

    private static final int LONGEST_TEXT = 1_000;
    private static final int MOST_TEXTS = 100;

    /** From the value of each of {@link #RULES} that is defined. A rejection beats an approval. */
    public static RegoResult of(Map<String, RegoValue> rules) throws RegoFailure {
        List<String> against = texts(rules, "reject_with_note");
        List<String> inFavour = texts(rules, "approve_with_note");
        boolean approves = flag(rules, "approve") || !inFavour.isEmpty();
        boolean rejects = flag(rules, "reject") || !against.isEmpty();
        return new RegoResult(
                rejects ? Status.REJECTED : approves ? Status.APPROVED : Status.PENDING,
                rejects ? against : inFavour,
                texts(rules, "flag"),
                texts(rules, "reset_flag"),
                flag(rules, "sample"));
    }

    /** A rejection that is written as a set must not pass for none. */
    private static boolean flag(Map<String, RegoValue> rules, String rule) throws RegoFailure {
        if (rules.getOrDefault(rule, new RegoValue.Bool(false)) instanceof RegoValue.Bool flag) {
            return flag.value();
        }
        throw new RegoFailure(Wording.quote(rule) + " must be true or false."
                + (RULES.contains(rule + "_with_note") ? " To give reasons, use \"" + rule + "_with_note\"." : ""));
    }

    /** In v1, {@code flag["a"] if ...} makes an object whose keys are what v0 puts in a set. */
    private static List<String> texts(Map<String, RegoValue> rules, String rule) throws RegoFailure {
        RegoValue value = rules.getOrDefault(rule, new RegoValue.Set(List.of()));
        Collection<RegoValue> items = List.of(new RegoValue.Null());
        if (value instanceof RegoValue.Set set) {
            items = set.items();
        } else if (value instanceof RegoValue.Array array) {
            items = array.items();
        } else if (value instanceof RegoValue.Obj object
                && object.entries().values().stream().allMatch(new RegoValue.Bool(true)::equals)) {
            items = object.entries().keySet();
        }
        Set<String> texts = new TreeSet<>();
        for (RegoValue item : items) {
            if (!(item instanceof RegoValue.Text text)) {
                throw new RegoFailure(Wording.quote(rule) + " must be a set of strings.");
            }
            texts.add(Wording.shorten(text.value().replace('\0', '\uFFFD'), LONGEST_TEXT));
        }
        return texts.stream().limit(MOST_TEXTS).toList();
    }
}
