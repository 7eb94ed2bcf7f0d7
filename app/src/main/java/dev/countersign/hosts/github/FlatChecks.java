package dev.countersign.hosts.github;

import static java.util.stream.Collectors.joining;

import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * A list of required checks in {@link GitHost#gateSettings}. A check's value is the ids of the Apps that have to post it,
 * or "any", and then the list's switches that are on: those go with the list's last check, and have to come back with it.
 *
 * @param list the field that has the checks, beside the switches
 * @param app a check's field for its App
 */
record FlatChecks(String list, String app) {
    private static final String ANY = "any";

    Map<String, String> flat(JsonNode holder) {
        String switches = holder.propertyStream()
                .filter(field ->
                        field.getValue().isBoolean() && field.getValue().booleanValue())
                .map(field -> " " + field.getKey())
                .sorted()
                .collect(joining());
        Map<String, String> flat = new TreeMap<>();
        for (JsonNode check : holder.path(list)) {
            long id = check.path(app).isNumber() ? check.path(app).asLong() : ClassicRule.ANY_APP;
            flat.merge(
                    HostProtection.CHECK + check.path("context").asString(""),
                    id == ClassicRule.ANY_APP ? ANY : Long.toString(id),
                    (one, other) -> one + "," + other);
        }
        flat.replaceAll((key, apps) -> apps + switches);
        return flat;
    }

    /** The list and the switches that are on. Empty without a check. One that any App may post has no id. */
    Optional<ObjectNode> holder(Map<String, String> settings) {
        ObjectNode holder = Json.MAPPER.createObjectNode();
        ArrayNode checks = holder.putArray(list);
        FlatSettings.below(settings, HostProtection.CHECK).forEach((context, value) -> {
            List<String> words = List.of(value.split(" ", -1));
            for (String id : words.get(0).split(",", -1)) {
                ObjectNode check = checks.addObject().put("context", context);
                if (!id.equals(ANY)) {
                    check.put(app, Long.parseLong(id));
                }
            }
            words.stream().skip(1).forEach(name -> holder.put(name, true));
        });
        return checks.isEmpty() ? Optional.empty() : Optional.of(holder);
    }
}
