package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;

import java.util.Set;
import java.util.stream.Stream;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Streams the components and tools of CycloneDX JSON. One component can hold all the others. */
final class CycloneDxJson {
    private static final Set<String> TOOL_KEYS = Set.of("components", "services", "name");

    private CycloneDxJson() {}

    static void readComponents(JsonParser parser, CycloneDxBom bom) {
        bom.hasComponents();
        Excerpt.each("components", parser, () -> readComponent(parser, bom, false));
    }

    static void readMetadata(JsonParser parser, CycloneDxBom bom) {
        if (!parser.hasToken(JsonToken.START_OBJECT)) {
            Excerpt.skip(parser);
            return;
        }
        Excerpt.fields(parser, key -> {
            if (key.equals("tools")) {
                JsonNode tools = Excerpt.read(parser, TOOL_KEYS);
                // A list until version 1.4, then an object of lists.
                Stream<JsonNode> lists = tools.isArray() ? Stream.of(tools) : tools.valueStream();
                lists.flatMap(JsonNode::valueStream).forEach(tool -> bom.addTool(text(tool, "/name")));
            } else if (key.equals("component") && parser.hasToken(JsonToken.START_OBJECT)) {
                readComponent(parser, bom, true);
            } else {
                Excerpt.skip(parser);
            }
        });
    }

    private static void readComponent(JsonParser parser, CycloneDxBom bom, boolean own) {
        ObjectNode component = JsonNodeFactory.instance.objectNode();
        Excerpt.fields(parser, key -> {
            if (key.equals("components")) {
                Excerpt.each(key, parser, () -> readComponent(parser, bom, own));
            } else if (CycloneDxBom.COMPONENT_KEYS.contains(key)) {
                component.set(key, Excerpt.read(parser, CycloneDxBom.COMPONENT_KEYS));
            } else {
                Excerpt.skip(parser);
            }
        });
        bom.addComponent(component, own);
    }
}
