package dev.countersign.engine.gitlab;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlReader;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * What a policy file says, whatever its layout, comments and anchors. Two files mean the same if these are equal.
 *
 * @param lists each top-level list, as the text of each item
 * @param others each other top-level value, as text
 */
record FileContents(Map<String, List<Item>> lists, Map<String, String> others) {
    record Item(Optional<String> name, String yaml) {
        static Item of(YamlNode node) {
            return new Item(SentPolicy.nameOf(node), YamlWriter.write(node));
        }
    }

    /** Empty, with errors, unless the text is a YAML mapping or holds nothing. Its policies need not be valid. */
    static Optional<FileContents> read(String text, PolicyLimits limits, Diagnostics diagnostics) {
        Map<String, List<Item>> lists = new HashMap<>();
        Map<String, String> others = new HashMap<>();
        YamlReader.read(text, limits, diagnostics).ifPresent(root -> {
            if (root instanceof YamlNode.Mapping mapping) {
                for (YamlNode.Pair entry : mapping.entries()) {
                    if (entry.value() instanceof YamlNode.Sequence list) {
                        lists.put(
                                entry.key().text(),
                                list.items().stream().map(Item::of).toList());
                    } else if (isNull(entry.value())) {
                        lists.put(entry.key().text(), List.of());
                    } else {
                        others.put(entry.key().text(), YamlWriter.write(entry.value()));
                    }
                }
            } else if (!isNull(root)) {
                diagnostics.error(root, "The file must be a mapping.");
            }
        });
        return diagnostics.hasErrors() ? Optional.empty() : Optional.of(new FileContents(lists, others));
    }

    List<Item> list(String key) {
        return lists.getOrDefault(key, List.of());
    }

    /** The same, with one list changed. */
    FileContents with(String key, Consumer<List<Item>> change) {
        List<Item> list = new ArrayList<>(list(key));
        change.accept(list);
        Map<String, List<Item>> changed = new HashMap<>(lists);
        changed.put(key, list);
        return new FileContents(changed, others);
    }

    private static boolean isNull(YamlNode node) {
        return node instanceof YamlNode.Scalar scalar && scalar.kind() == YamlNode.Kind.NULL;
    }
}
