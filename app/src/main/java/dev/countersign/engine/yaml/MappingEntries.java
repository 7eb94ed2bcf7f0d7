package dev.countersign.engine.yaml;

import dev.countersign.engine.Wording;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Pairs up a mapping's keys and values, refusing repeats and resolving the merge key. */
final class MappingEntries {
    private static final String MERGE_KEY = "<<";

    private MappingEntries() {}

    /** A mapping's own keys win over merged ones, and an earlier merged mapping over a later one. */
    static List<YamlNode.Pair> of(List<YamlNode> keysAndValues, Diagnostics diagnostics) {
        Map<String, YamlNode.Pair> entries = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.size(); i += 2) {
            if (!(keysAndValues.get(i) instanceof YamlNode.Scalar key)) {
                diagnostics.error(keysAndValues.get(i), "A key must be plain text, not a list or a mapping.");
                continue;
            }
            YamlNode.Pair first = entries.putIfAbsent(key.text(), new YamlNode.Pair(key, keysAndValues.get(i + 1)));
            if (first != null) {
                String advice = key.text().equals(MERGE_KEY)
                        ? "Merge several anchors with \"<<: [*a, *b]\"."
                        : "Keep one of the two.";
                diagnostics.error(
                        key,
                        "The key " + Wording.quote(key.text()) + " is already set on line "
                                + first.key().line() + ". " + advice);
            }
        }
        YamlNode.Pair merge = entries.remove(MERGE_KEY);
        if (merge != null) {
            for (YamlNode source :
                    merge.value() instanceof YamlNode.Sequence list ? list.items() : List.of(merge.value())) {
                if (source instanceof YamlNode.Mapping mapping) {
                    mapping.entries()
                            .forEach(entry -> entries.putIfAbsent(entry.key().text(), entry));
                } else {
                    diagnostics.error(merge.key(), "\"<<\" must be given a mapping or a list of mappings.");
                }
            }
        }
        return List.copyOf(entries.values());
    }
}
