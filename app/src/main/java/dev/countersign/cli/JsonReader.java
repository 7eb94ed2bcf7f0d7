package dev.countersign.cli;

import dev.countersign.engine.yaml.Diagnostics;
import dev.countersign.engine.yaml.YamlNode;
import java.util.ArrayList;
import java.util.List;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.StreamReadFeature;
import tools.jackson.core.TokenStreamLocation;
import tools.jackson.databind.json.JsonMapper;

/** Reads JSON into the same tree as YAML. The YAML parser would refuse some valid JSON, such as tabs. */
final class JsonReader {
    private static final JsonMapper MAPPER = JsonMapper.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .build();

    private JsonReader() {}

    static List<YamlNode> read(String text, Diagnostics diagnostics) {
        List<YamlNode> documents = new ArrayList<>();
        try (JsonParser parser = MAPPER.createParser(text)) {
            while (parser.nextToken() != null) {
                documents.add(node(parser));
            }
        } catch (JacksonException e) {
            TokenStreamLocation at = e.getLocation();
            diagnostics.error(
                    at == null ? 1 : at.getLineNr(),
                    at == null ? 1 : at.getColumnNr(),
                    "This is not valid JSON: " + e.getOriginalMessage());
        }
        return documents;
    }

    private static YamlNode node(JsonParser parser) {
        TokenStreamLocation at = parser.currentTokenLocation();
        if (parser.isExpectedStartArrayToken()) {
            List<YamlNode> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(node(parser));
            }
            return new YamlNode.Sequence(items, at.getLineNr(), at.getColumnNr());
        }
        if (parser.isExpectedStartObjectToken()) {
            List<YamlNode.Pair> entries = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_OBJECT) {
                YamlNode.Scalar key = scalar(parser);
                parser.nextToken();
                entries.add(new YamlNode.Pair(key, node(parser)));
            }
            return new YamlNode.Mapping(entries, at.getLineNr(), at.getColumnNr());
        }
        return scalar(parser);
    }

    private static YamlNode.Scalar scalar(JsonParser parser) {
        TokenStreamLocation at = parser.currentTokenLocation();
        YamlNode.Kind kind = switch (parser.currentToken()) {
            case VALUE_NUMBER_INT, VALUE_NUMBER_FLOAT -> YamlNode.Kind.NUMBER;
            case VALUE_TRUE, VALUE_FALSE -> YamlNode.Kind.BOOLEAN;
            case VALUE_NULL -> YamlNode.Kind.NULL;
            default -> YamlNode.Kind.TEXT;
        };
        return new YamlNode.Scalar(parser.getString(), kind, at.getLineNr(), at.getColumnNr());
    }
}
