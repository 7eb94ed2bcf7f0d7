package dev.countersign.rego;

import dev.countersign.platform.Hashes;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** How a string of a plan is hidden from people, and can still be compared by a policy. The preamble's {@code sanitized} does the same. */
public final class Sanitized {
    public static final String MARK = "(sensitive)";

    private static final Pattern HIDDEN = Pattern.compile(Pattern.quote(MARK) + " [0-9a-f]{64}");

    private Sanitized() {}

    public static String of(String text) {
        return HIDDEN.matcher(text).matches() ? text : MARK + " " + Hashes.sha256(text);
    }

    /** A short secret could be guessed from its hash. */
    public static String forPeople(String text) {
        return HIDDEN.matcher(text).matches() ? MARK : text;
    }

    /** A copy, with the function applied to every string in it. */
    public static JsonNode map(JsonNode value, UnaryOperator<String> change) {
        if (value.isObject()) {
            ObjectNode copy = JsonNodeFactory.instance.objectNode();
            value.properties().forEach(entry -> copy.set(entry.getKey(), map(entry.getValue(), change)));
            return copy;
        }
        if (value.isArray()) {
            return JsonNodeFactory.instance
                    .arrayNode()
                    .addAll(value.valueStream().map(item -> map(item, change)).toList());
        }
        return value.isString() ? JsonNodeFactory.instance.stringNode(change.apply(value.asString())) : value;
    }
}
