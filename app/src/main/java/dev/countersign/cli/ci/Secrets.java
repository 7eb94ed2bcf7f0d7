package dev.countersign.cli.ci;

import dev.countersign.platform.Inputs;
import dev.countersign.rego.Sanitized;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The values of one change that its plan marks as sensitive. The marks have a value's shape, with true wherever all below is. */
final class Secrets {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    /** A shorter one would turn up within other strings by chance. */
    private static final int SHORTEST_WITHIN = 6;

    private final JsonNode change;

    /** Providers copy a marked value into attributes of the same resource that are not marked. */
    private final Set<String> texts = new HashSet<>();

    Secrets(JsonNode change) {
        this.change = change;
        List.of("before", "after").forEach(side -> note(change.path(side), change.path(side + "_sensitive")));
    }

    /** Its value before or after. Shapes and truth values stay, so that marking one does not hide it from a policy. */
    JsonNode hide(String side) {
        return hide(change.path(side), change.path(side + "_sensitive"));
    }

    private void note(JsonNode value, JsonNode marks) {
        if ((value.isString() || value.isNumber())
                && marks.booleanValue(false)
                && !value.asString().isEmpty()) {
            texts.add(value.asString());
        }
        value.properties()
                .forEach(entry -> note(entry.getValue(), marks.isBoolean() ? marks : marks.path(entry.getKey())));
        for (int i = 0; value.isArray() && i < value.size(); i++) {
            note(value.get(i), marks.isBoolean() ? marks : marks.path(i));
        }
    }

    private JsonNode hide(JsonNode value, JsonNode marks) {
        if (value.isObject()) {
            ObjectNode copy = NODES.objectNode();
            value.properties()
                    .forEach(entry -> copy.set(
                            holdsOne(entry.getKey()) ? Sanitized.MARK : entry.getKey(),
                            hide(entry.getValue(), marks.isBoolean() ? marks : marks.path(entry.getKey()))));
            return copy;
        }
        if (value.isArray()) {
            return NODES.arrayNode()
                    .addAll(IntStream.range(0, value.size())
                            .mapToObj(i -> hide(value.get(i), marks.isBoolean() ? marks : marks.path(i)))
                            .toList());
        }
        if (!value.isString() && !value.isNumber()) {
            return value.isMissingNode() ? NODES.nullNode() : value;
        }
        String text = value.asString();
        if (marks.booleanValue(false) || holdsOne(text) || (value.isString() && texts.contains(text))) {
            return NODES.stringNode(Sanitized.of(text));
        }
        return value.isString() ? NODES.stringNode(Inputs.storable(text)) : value;
    }

    private boolean holdsOne(String text) {
        return texts.stream().anyMatch(secret -> secret.length() >= SHORTEST_WITHIN && text.contains(secret));
    }
}
