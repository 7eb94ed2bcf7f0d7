package dev.countersign.reports;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The parts of one JSON value that a reader asks for. The rest streams past, so that no shape of file fills the heap. */
final class Excerpt {
    private static final int MAX_VALUES = 10_000;
    private static final int MAX_KEYS = 10_000;
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final JsonParser parser;
    private final Set<String> keys;
    private int values;

    private Excerpt(JsonParser parser, Set<String> keys) {
        this.parser = parser;
        this.keys = keys;
    }

    /** Reads the value that the parser is at, keeping these keys at any depth. Numbers are kept as text. */
    static JsonNode read(JsonParser parser, Set<String> keys) {
        return new Excerpt(parser, keys).value();
    }

    /** Moves to the value of the object's next key. Null at the object's end. */
    static @Nullable String nextKey(JsonParser parser) {
        String key = parser.nextName();
        if (key != null) {
            // The search for repeated keys remembers every one.
            if (parser.streamReadContext().getEntryCount() > MAX_KEYS) {
                throw ReportReader.tooLarge("An object in the report has more than " + MAX_KEYS + " keys.");
            }
            parser.nextToken();
        }
        return key;
    }

    static void skip(JsonParser parser) {
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            while (nextKey(parser) != null) {
                skip(parser);
            }
        } else if (parser.hasToken(JsonToken.START_ARRAY)) {
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                skip(parser);
            }
        }
    }

    /** Empty when there is no text there. */
    static String text(JsonNode node, String pointer) {
        JsonNode found = node.at(pointer);
        return found.isString() ? found.stringValue().strip() : "";
    }

    private JsonNode value() {
        if (++values > MAX_VALUES) {
            throw ReportReader.tooLarge(
                    "The entry at line " + parser.currentTokenLocation().getLineNr() + " of the report has more than "
                            + MAX_VALUES + " values.");
        }
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            ObjectNode object = NODES.objectNode();
            for (String key = nextKey(parser); key != null; key = nextKey(parser)) {
                if (keys.contains(key)) {
                    object.set(key, value());
                } else {
                    skip(parser);
                }
            }
            return object;
        }
        if (parser.hasToken(JsonToken.START_ARRAY)) {
            ArrayNode array = NODES.arrayNode();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                array.add(value());
            }
            return array;
        }
        return parser.hasToken(JsonToken.VALUE_NULL) ? NODES.nullNode() : NODES.stringNode(parser.getString());
    }
}
