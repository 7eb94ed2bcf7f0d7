package dev.countersign.hosts.github;

import static dev.countersign.testing.fake.FakeServer.JSON;

import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/** Checks values against the schemas of an OpenAPI 3.0 description, and completes them. */
final class Schemas {
    private static final List<String> KEPT = List.of(
            "type",
            "enum",
            "required",
            "minimum",
            "maximum",
            "minLength",
            "maxLength",
            "minItems",
            "maxItems",
            "pattern");
    private static final List<String> CHOICES = List.of("oneOf", "anyOf");

    private final SchemaRegistry registry = SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_7);
    private final IdentityHashMap<JsonNode, Schema> open = new IdentityHashMap<>();
    private final IdentityHashMap<JsonNode, Schema> closed = new IdentityHashMap<>();
    private final JsonNode root;

    Schemas(JsonNode root) {
        this.root = root;
    }

    JsonNode resolve(JsonNode node) {
        return node.has("$ref") ? resolve(root.at(node.get("$ref").asString().substring(1))) : node;
    }

    /** @param strictly whether a field that the schema does not name is a problem, as a misspelt one in a request is */
    synchronized List<String> problems(JsonNode schema, JsonNode value, boolean strictly) {
        return (strictly ? closed : open)
                        .computeIfAbsent(resolve(schema), key -> registry.getSchema(plain(key, strictly)))
                        .validate(value)
                        .stream()
                        .map(Object::toString)
                        .toList();
    }

    /** Never changes what is there. The value is null if it has to be made up whole. */
    JsonNode fill(JsonNode reference, JsonNode given) {
        JsonNode schema = resolve(reference);
        if (given == null ? schema.path("nullable").asBoolean(false) : given.isNull()) {
            return JSON.nullNode();
        }
        JsonNode value = given;
        for (JsonNode part : schema.path("allOf")) {
            value = fill(part, value);
        }
        for (String keyword : CHOICES) {
            for (JsonNode choice : schema.path(keyword)) {
                JsonNode filled = fill(choice, value == null ? null : value.deepCopy());
                if (problems(schema, filled, false).isEmpty()) {
                    return filled;
                }
            }
        }
        value = value == null ? blank(schema) : value;
        if (value instanceof ObjectNode object) {
            for (String name : List.copyOf(object.propertyNames())) {
                object.set(name, fill(schema.path("properties").path(name), object.get(name)));
            }
            for (JsonNode name : schema.path("required")) {
                if (!object.has(name.asString())) {
                    object.set(name.asString(), fill(schema.path("properties").path(name.asString()), null));
                }
            }
        } else if (value instanceof ArrayNode array) {
            for (int i = 0; i < array.size(); i++) {
                array.set(i, fill(schema.path("items"), array.get(i)));
            }
        }
        return value;
    }

    private static JsonNode blank(JsonNode schema) {
        if (schema.has("enum")) {
            return schema.get("enum").get(0);
        }
        return JSON.readTree(
                switch (schema.path("type").asString("object")) {
                    case "string" ->
                        schema.path("format").asString("").equals("date-time") ? "\"2020-01-01T00:00:00Z\"" : "\"\"";
                    case "integer", "number" -> "0";
                    case "boolean" -> "false";
                    case "array" -> "[]";
                    default -> "{}";
                });
    }

    /** As JSON Schema, which has no "nullable", and without references. */
    private JsonNode plain(JsonNode reference, boolean strictly) {
        JsonNode schema = resolve(reference);
        ObjectNode plain = JSON.createObjectNode();
        KEPT.stream().filter(schema::has).forEach(keyword -> plain.set(keyword, schema.get(keyword)));
        for (String keyword : List.of("allOf", "oneOf", "anyOf")) {
            schema.path(keyword)
                    .forEach(part ->
                            plain.withArrayProperty(keyword).add(plain(part, strictly && !keyword.equals("allOf"))));
        }
        schema.path("properties")
                .forEachEntry((name, property) ->
                        plain.withObjectProperty("properties").set(name, plain(property, strictly)));
        if (schema.has("items")) {
            plain.set("items", plain(schema.get("items"), strictly));
        }
        JsonNode others = schema.path("additionalProperties");
        if (!others.isMissingNode()) {
            plain.set("additionalProperties", others.isObject() ? plain(others, strictly) : others);
        } else if (strictly && schema.has("properties")) {
            plain.put("additionalProperties", false);
        }
        return schema.path("nullable").asBoolean(false)
                ? JSON.valueToTree(Map.of("anyOf", List.of(Map.of("type", "null"), plain)))
                : plain;
    }
}
