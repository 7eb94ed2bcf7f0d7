package dev.countersign.engine.yaml;

import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Pairs up a mapping's keys and values as go-yaml fills a structure: in the order written, {@code <<} included, each
 * value laid over what is there. A mapping over a mapping keeps the keys that it does not repeat.
 */
final class LayeredEntries {
    private static final String MERGE_KEY = "<<";

    private LayeredEntries() {}

    static List<YamlNode.Pair> of(List<YamlNode> keysAndValues, Diagnostics diagnostics) {
        List<YamlNode.Pair> layers = new ArrayList<>();
        Map<String, YamlNode.Scalar> written = new HashMap<>();
        for (int i = 0; i < keysAndValues.size(); i += 2) {
            YamlNode value = keysAndValues.get(i + 1);
            if (!(keysAndValues.get(i) instanceof YamlNode.Scalar key)) {
                diagnostics.error(keysAndValues.get(i), "A key must be plain text, not a list or a mapping.");
            } else if (key.text().equals(MERGE_KEY)) {
                addMerged(key, value, layers, diagnostics);
            } else {
                YamlNode.Scalar first = written.putIfAbsent(key.text(), key);
                if (first != null) {
                    diagnostics.error(
                            key,
                            "The key " + Wording.quote(key.text()) + " is already set on line " + first.line()
                                    + ". Keep one of the two.");
                }
                layers.add(new YamlNode.Pair(key, value));
            }
        }
        return flatten(layers);
    }

    /** The first of several mappings wins, so it is laid last. */
    private static void addMerged(YamlNode key, YamlNode value, List<YamlNode.Pair> layers, Diagnostics diagnostics) {
        List<YamlNode> sources = value instanceof YamlNode.Sequence list ? list.items() : List.of(value);
        for (int i = sources.size() - 1; i >= 0; i--) {
            if (sources.get(i) instanceof YamlNode.Mapping mapping) {
                layers.addAll(mapping.entries());
            } else {
                diagnostics.error(key, "\"<<\" must be given a mapping or a list of mappings.");
            }
        }
    }

    private static List<YamlNode.Pair> flatten(List<YamlNode.Pair> layers) {
        Map<String, List<YamlNode.Pair>> byKey = new LinkedHashMap<>();
        layers.forEach(layer -> byKey.computeIfAbsent(layer.key().text(), key -> new ArrayList<>())
                .add(layer));
        return byKey.values().stream().map(LayeredEntries::uppermost).toList();
    }

    private static YamlNode.Pair uppermost(List<YamlNode.Pair> ofOneKey) {
        YamlNode.Pair top = ofOneKey.get(ofOneKey.size() - 1);
        if (ofOneKey.size() == 1 || !(top.value() instanceof YamlNode.Mapping place)) {
            return top;
        }
        List<YamlNode.Pair> inner = new ArrayList<>();
        for (YamlNode.Pair layer : ofOneKey) {
            if (layer.value() instanceof YamlNode.Mapping mapping) {
                inner.addAll(mapping.entries());
            } else {
                inner.clear();
            }
        }
        return new YamlNode.Pair(top.key(), new YamlNode.Mapping(flatten(inner), place.line(), place.column()));
    }
}
