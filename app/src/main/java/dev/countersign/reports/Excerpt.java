package dev.countersign.reports;

import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** The parts of one JSON value that a reader asks for. The rest streams past, so that no shape of file fills the heap. */
final class Excerpt {
    static final int MAX_VALUES = 100_000;
    private static final int MAX_KEYS = 10_000;
    // SARIF objects whose keys are the tool's to choose.
    private static final Set<String> MAPS = Set.of("fingerprints", "partialFingerprints", "parameters");
    private static final Pattern INDEX = Pattern.compile("\\d{1,9}");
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
        return new Excerpt(parser, keys).value(false);
    }

    static Set<String> keys(String words) {
        return Set.of(words.split(" "));
    }

    /** Hands over each key of an object whose value is not null. The action consumes the value. */
    static void fields(JsonParser parser, Consumer<String> action) {
        for (String key = nextKey(parser); key != null; key = nextKey(parser)) {
            if (!parser.hasToken(JsonToken.VALUE_NULL)) {
                action.accept(key);
            }
        }
    }

    /** Runs the action at the start of each object of a list. The action consumes the object. */
    static void each(String key, JsonParser parser, Runnable action) {
        if (!parser.hasToken(JsonToken.START_ARRAY)) {
            throw ReportReader.invalid("The report's '" + key + "' is not a list.");
        }
        for (long number = 1; parser.nextToken() != JsonToken.END_ARRAY; number++) {
            if (!parser.hasToken(JsonToken.START_OBJECT)) {
                throw ReportReader.invalid("Entry " + number + " of the report's '" + key + "' is not an object.");
            }
            action.run();
        }
    }

    static void requireObject(String key, JsonParser parser) {
        if (!parser.hasToken(JsonToken.START_OBJECT)) {
            throw ReportReader.invalid("The report's '" + key + "' is not an object.");
        }
    }

    /** Moves to the value of the object's next key. Null at the object's end. */
    private static @Nullable String nextKey(JsonParser parser) {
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

    /** A position in a list, or -1. */
    static int index(JsonNode node, String pointer) {
        String number = text(node, pointer);
        return INDEX.matcher(number).matches() ? Integer.parseInt(number) : -1;
    }

    private JsonNode value(boolean everyKey) {
        if (++values > MAX_VALUES) {
            throw ReportReader.tooLarge(
                    "The entry at line " + parser.currentTokenLocation().getLineNr() + " of the report has more than "
                            + MAX_VALUES + " values.");
        }
        if (parser.hasToken(JsonToken.START_OBJECT)) {
            ObjectNode object = NODES.objectNode();
            for (String key = nextKey(parser); key != null; key = nextKey(parser)) {
                if (everyKey || keys.contains(key)) {
                    object.set(key, value(MAPS.contains(key)));
                } else {
                    skip(parser);
                }
            }
            return object;
        }
        if (parser.hasToken(JsonToken.START_ARRAY)) {
            ArrayNode array = NODES.arrayNode();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                array.add(value(false));
            }
            return array;
        }
        return parser.hasToken(JsonToken.VALUE_NULL) ? NODES.nullNode() : NODES.stringNode(parser.getString());
    }
}
