package dev.countersign.hosts.rest;

import dev.countersign.hosts.MalformedDeliveryException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/**
 * A place in something that a host sent. What is missing or of the wrong type is an error, never a default.
 *
 * @param complaint makes the exception from a phrase such as "has no text at /head/sha"
 */
public record Json(JsonNode node, String pointer, Function<String, RuntimeException> complaint) {
    public static final JsonMapper MAPPER = JsonMapper.builder().build();

    public static Json parse(byte[] bytes, Function<String, RuntimeException> complaint) {
        try {
            return new Json(MAPPER.readTree(bytes), "", complaint);
        } catch (JacksonException e) {
            // The parser's message quotes the input.
            throw complaint.apply("is not valid JSON");
        }
    }

    /** The body of a delivery, which has to be an object. The advice says how to set the webhook up. */
    public static Json delivery(byte[] body, String advice) {
        return parse(body, problem -> new MalformedDeliveryException("The delivery " + problem + ". " + advice, null))
                .object();
    }

    public Json at(String field) {
        return new Json(node.path(field), pointer + "/" + field, complaint);
    }

    public boolean isAbsent() {
        return node.isNull() || node.isMissingNode();
    }

    public Json object() {
        expect(node.isObject(), "object");
        return this;
    }

    public String text() {
        expect(node.isString() && !node.stringValue().isEmpty(), "text");
        return node.stringValue();
    }

    public String textOrEmpty() {
        expect(isAbsent() || node.isString(), "text");
        return isAbsent() ? "" : node.stringValue();
    }

    public long number() {
        expect(node.isIntegralNumber() && node.canConvertToLong(), "number");
        return node.longValue();
    }

    public boolean flag() {
        expect(node.isBoolean(), "true or false");
        return node.booleanValue();
    }

    public String id() {
        return Long.toString(at("id").number());
    }

    public Instant instant() {
        try {
            return OffsetDateTime.parse(text()).toInstant();
        } catch (DateTimeParseException e) {
            throw lacks("time");
        }
    }

    /** Go writes an empty list as null. */
    public List<Json> list() {
        expect(node.isArray() || node.isNull(), "list");
        return IntStream.range(0, node.size())
                .mapToObj(i -> new Json(node.get(i), pointer + "/" + i, complaint))
                .toList();
    }

    public List<String> texts() {
        return list().stream().map(Json::textOrEmpty).toList();
    }

    private void expect(boolean found, String what) {
        if (!found) {
            throw lacks(what);
        }
    }

    private RuntimeException lacks(String what) {
        return complaint.apply("has no " + what + " at " + (pointer.isEmpty() ? "its top level" : pointer));
    }
}
