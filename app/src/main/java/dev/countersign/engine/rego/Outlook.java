package dev.countersign.engine.rego;

import static java.util.stream.Collectors.joining;

import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * Whose approvals would satisfy an undecided policy. Rego cannot say, so {@link Trials} finds out.
 *
 * @param alone those of whom any one would
 * @param together without them, the approvals that would: from each share, so many
 * @param settled false if the search was cut short, so that finding nobody means nothing
 * @param lackingAccess where nobody is found, those who would help if they could review
 */
record Outlook(List<String> alone, List<Share> together, boolean settled, List<String> lackingAccess) {
    static final Outlook UNKNOWN = new Outlook(List.of(), List.of(), false, List.of());

    record Share(int count, List<String> from) {
        String phrase() {
            if (count == from.size()) {
                return "by " + Wording.all(from);
            }
            return count == 1 ? "by " + Wording.anyOf(from) : "by " + count + " of " + Wording.all(from);
        }
    }

    /** At least 1. */
    int approvalsLeft() {
        return alone.isEmpty()
                ? Math.max(1, together.stream().mapToInt(Share::count).sum())
                : 1;
    }

    List<String> helpers() {
        return Stream.concat(alone.stream(), together.stream().flatMap(share -> share.from().stream()))
                .toList();
    }

    String sentence() {
        List<String> ways = new ArrayList<>();
        if (!alone.isEmpty()) {
            ways.add(new Share(1, alone).phrase());
        }
        if (!together.isEmpty()) {
            ways.add(together.stream().map(Share::phrase).collect(joining(", and ")));
        }
        if (!lackingAccess.isEmpty()) {
            return "Needs approval by " + Wording.anyOf(lackingAccess)
                    + ", who may not review here. That takes write access.";
        }
        if (ways.isEmpty()) {
            return "Undecided: neither \"approve\" nor \"reject\" holds"
                    + (settled
                            ? ", and no approval by the project's writers would change that."
                            : ". Whose approval would help is not known.");
        }
        return "Needs approval " + String.join("; or else ", ways) + ".";
    }
}
