package dev.countersign.hosts.github;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.ObjectNode;

/** A ruleset as a part of {@link GitHost#gateSettings}. */
final class RulesetSettings {
    private static final String CHECKS = "required_status_checks";
    private static final FlatChecks FLAT_CHECKS = new FlatChecks(CHECKS, "integration_id");
    private static final List<String> FIELDS = List.of("target", "enforcement");
    private static final List<String> CONDITIONS = List.of("include", "exclude");
    private static final String RULE = "rule/";
    private static final String BYPASS = "bypass/";

    private RulesetSettings() {}

    static Map<String, String> flat(Json ruleset) {
        // Writing it back without its list would empty that.
        if (BypassActors.entries(ruleset) == null) {
            throw HostException.refused("GitHub hides who may bypass the ruleset '"
                    + ruleset.at("name").text() + "'. Reading that needs " + Need.ADMINISTRATION.words() + ".");
        }
        Map<String, String> flat = new TreeMap<>();
        FIELDS.stream()
                .filter(field -> !ruleset.at(field).isAbsent())
                .forEach(field -> flat.put(field, ruleset.at(field).text()));
        for (String condition : CONDITIONS) {
            Rulesets.patterns(ruleset.at("conditions").at("ref_name").at(condition))
                    .forEach(pattern -> flat.put(condition + "/" + pattern, FlatSettings.PRESENT));
        }
        ruleset.at(BypassActors.FIELD)
                .list()
                .forEach(actor -> flat.put(BYPASS + BypassActors.name(actor), BypassActors.mode(actor)));
        for (JsonNode rule : ruleset.at("rules").node()) {
            String type = rule.path("type").asString("");
            JsonNode parameters = rule.path("parameters");
            if (type.equals(CHECKS)) {
                flat.putAll(FLAT_CHECKS.flat(parameters));
            } else {
                flat.put(RULE + type, parameters.isObject() ? inOrder(parameters) : FlatSettings.PRESENT);
            }
        }
        return flat;
    }

    static ObjectNode body(Map<String, String> settings) {
        ObjectNode body = Json.MAPPER.createObjectNode();
        FIELDS.stream().filter(settings::containsKey).forEach(field -> body.put(field, settings.get(field)));
        ObjectNode names = body.putObject("conditions").putObject("ref_name");
        for (String condition : CONDITIONS) {
            ArrayNode patterns = names.putArray(condition);
            FlatSettings.below(settings, condition + "/").keySet().forEach(patterns::add);
        }
        ArrayNode actors = body.putArray(BypassActors.FIELD);
        FlatSettings.below(settings, BYPASS).forEach((name, mode) -> {
            String[] typeAndId = name.split(" ", 2);
            ObjectNode actor =
                    actors.addObject().put("actor_type", typeAndId[0]).put("bypass_mode", mode);
            if (typeAndId.length == 2) {
                actor.put("actor_id", Long.parseLong(typeAndId[1]));
            }
        });
        ArrayNode rules = body.putArray("rules");
        FlatSettings.below(settings, RULE).forEach((type, parameters) -> {
            ObjectNode rule = rules.addObject().put("type", type);
            if (!parameters.equals(FlatSettings.PRESENT)) {
                rule.set("parameters", Json.MAPPER.readTree(parameters));
            }
        });
        FLAT_CHECKS.holder(settings).ifPresent(parameters -> {
            parameters.putIfAbsent("strict_required_status_checks_policy", BooleanNode.FALSE);
            rules.addObject().put("type", CHECKS).set("parameters", parameters);
        });
        return body;
    }

    /** So that equal parameters give equal text. */
    private static String inOrder(JsonNode parameters) {
        Map<String, JsonNode> sorted = new TreeMap<>();
        parameters.forEachEntry(sorted::put);
        return Json.MAPPER.writeValueAsString(sorted);
    }
}
