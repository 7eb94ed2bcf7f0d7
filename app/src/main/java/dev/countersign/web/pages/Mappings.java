package dev.countersign.web.pages;

import dev.countersign.engine.yaml.YamlNode;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads and changes YAML mappings, which are immutable. */
final class Mappings {
    static final YamlNode.Mapping EMPTY = new YamlNode.Mapping(List.of(), 1, 1);

    private Mappings() {}

    static Optional<YamlNode> get(YamlNode node, String key) {
        return entries(node).stream()
                .filter(entry -> entry.key().text().equals(key))
                .map(YamlNode.Pair::value)
                .findFirst();
    }

    static String text(YamlNode node, String key) {
        return get(node, key).orElse(null) instanceof YamlNode.Scalar scalar ? scalar.text() : "";
    }

    static List<YamlNode> items(YamlNode node, String key) {
        return get(node, key).orElse(null) instanceof YamlNode.Sequence list ? list.items() : List.of();
    }

    static List<String> keys(YamlNode node) {
        return entries(node).stream().map(entry -> entry.key().text()).toList();
    }

    /** A key keeps its place. With no value, it goes. */
    static YamlNode with(YamlNode node, String key, @Nullable YamlNode value) {
        List<YamlNode.Pair> entries = new ArrayList<>(entries(node));
        int index = keys(node).indexOf(key);
        if (index >= 0) {
            entries.remove(index);
        }
        if (value != null) {
            entries.add(index < 0 ? entries.size() : index, new YamlNode.Pair(scalar(key, YamlNode.Kind.TEXT), value));
        }
        return new YamlNode.Mapping(entries, 1, 1);
    }

    static YamlNode.Scalar scalar(String text, YamlNode.Kind kind) {
        return new YamlNode.Scalar(text, kind, 1, 1);
    }

    static YamlNode list(List<? extends YamlNode> items) {
        return new YamlNode.Sequence(List.copyOf(items), 1, 1);
    }

    private static List<YamlNode.Pair> entries(YamlNode node) {
        return node instanceof YamlNode.Mapping mapping ? mapping.entries() : List.of();
    }
}
