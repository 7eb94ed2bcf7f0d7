package dev.countersign.hosts.gitea;

import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.hosts.rest.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** A rule as a part of {@link GitHost#gateSettings}. It goes by the rule's own fields, so a newer host's are kept too. */
final class RuleSettings {
    private static final Set<String> NO_SETTINGS = Set.of("rule_name", "branch_name", "created_at", "updated_at");

    private RuleSettings() {}

    static Map<String, String> flat(Rule rule) {
        Map<String, String> flat = new TreeMap<>();
        for (String field : fields(rule)) {
            Json value = rule.json().at(field);
            if (isList(value.node())) {
                value.texts().forEach(element -> flat.put(start(field) + element, FlatSettings.PRESENT));
            } else {
                flat.put(field, value.node().asString());
            }
        }
        return flat;
    }

    /** Every field, since Gitea heeds some only beside others: a push list's switch beside that for pushes, say. */
    static Map<String, Object> change(Rule rule, Map<String, String> wanted) {
        Map<String, Object> body = new HashMap<>();
        for (String field : fields(rule)) {
            JsonNode now = rule.json().at(field).node();
            if (isList(now)) {
                body.put(field, elements(rule, field, wanted));
            } else {
                String text = wanted.getOrDefault(field, now.asString());
                body.put(field, now.isString() ? text : Json.MAPPER.readTree(text));
            }
        }
        body.putAll(checks(rule, wanted));
        return body;
    }

    /** One switch holds for the whole list, and with an empty list it asks that every status pass. */
    private static Map<String, Object> checks(Rule rule, Map<String, String> wanted) {
        boolean isOn = rule.json().at(Rule.CHECKS).flag();
        boolean wantedOn = Boolean.parseBoolean(wanted.getOrDefault(Rule.CHECKS, Boolean.toString(isOn)));
        List<String> listed = elements(rule, Rule.CONTEXTS, wanted);
        if (listed.isEmpty()) {
            return Map.of(Rule.CHECKS, wantedOn && (!isOn || rule.required().contains("*")), Rule.CONTEXTS, listed);
        }
        List<String> inForce = listed.stream().filter(rule.required()::contains).toList();
        // Those that were to come back switched off would come on with the ones that have to stay.
        return wantedOn || inForce.isEmpty()
                ? Map.of(Rule.CHECKS, wantedOn, Rule.CONTEXTS, listed)
                : Map.of(Rule.CHECKS, true, Rule.CONTEXTS, inForce);
    }

    /** Those that stay keep their order. */
    private static List<String> elements(Rule rule, String field, Map<String, String> wanted) {
        Set<String> elements = FlatSettings.below(wanted, start(field)).keySet();
        return Stream.concat(rule.json().at(field).texts().stream().filter(elements::contains), elements.stream())
                .distinct()
                .toList();
    }

    private static List<String> fields(Rule rule) {
        return rule.json().node().propertyNames().stream()
                .filter(field -> !NO_SETTINGS.contains(field)
                        && !rule.json().at(field).node().isObject())
                .toList();
    }

    /** Go writes an empty list as null. */
    private static boolean isList(JsonNode value) {
        return value.isArray() || value.isNull();
    }

    private static String start(String field) {
        return field.equals(Rule.CONTEXTS) ? HostProtection.CHECK : field + "/";
    }
}
