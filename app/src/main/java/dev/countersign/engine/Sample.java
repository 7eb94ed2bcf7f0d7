package dev.countersign.engine;

import java.util.List;

/**
 * The start of a list, so that a decision stays small however large the change is.
 *
 * @param omitted how many more values there were
 */
public record Sample(List<String> values, int omitted) {
    public static final Sample NONE = new Sample(List.of(), 0);

    private static final int MOST_VALUES = 10;
    private static final int LONGEST_VALUE = 200;

    public static Sample of(List<String> all) {
        String[] kept = new String[Math.min(all.size(), MOST_VALUES)];
        for (int i = 0; i < kept.length; i++) {
            kept[i] = Wording.shorten(all.get(i), LONGEST_VALUE);
        }
        return new Sample(List.of(kept), all.size() - kept.length);
    }
}
