package dev.countersign.hosts.github;

import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.BooleanNode;
import tools.jackson.databind.node.ObjectNode;

/** Classic protection as a part of {@link GitHost#gateSettings}. A key is a path in the form in which it is written. */
final class ClassicSettings {
    static final String SIGNATURES = "required_signatures";

    private static final FlatChecks FLAT_CHECKS = new FlatChecks("checks", "app_id");
    private static final String RESTRICTIONS = "restrictions";
    private static final List<String> ACTOR_LISTS = List.of(
            RESTRICTIONS,
            ClassicRule.REVIEWS + "/dismissal_restrictions",
            ClassicRule.REVIEWS + "/bypass_pull_request_allowances");

    private ClassicSettings() {}

    static Map<String, String> flat(ClassicRule rule) {
        ObjectNode body = rule.body();
        Map<String, String> flat = new TreeMap<>(FLAT_CHECKS.flat(body.path(ClassicRule.CHECKS)));
        body.remove(ClassicRule.CHECKS);
        body.put(SIGNATURES, rule.requiresSignatures()).forEachEntry((name, value) -> flatten(name, value, flat));
        return flat;
    }

    /** A group of settings is there if any of them is. */
    static ObjectNode body(Map<String, String> settings) {
        ObjectNode body = Json.MAPPER
                .createObjectNode()
                .putNull(ClassicRule.CHECKS)
                .putNull(ClassicRule.REVIEWS)
                .putNull(RESTRICTIONS);
        settings.forEach((key, value) -> {
            if (key.startsWith(HostProtection.CHECK) || key.equals(SIGNATURES)) {
                return;
            }
            String list = ACTOR_LISTS.stream()
                    .filter(path -> (key + "/").startsWith(path + "/"))
                    .findFirst()
                    .orElse(null);
            if (list != null) {
                ObjectNode actors = body.withObject("/" + list);
                for (String kind : List.of("users", "teams", "apps")) {
                    ArrayNode names = actors.putArray(kind);
                    FlatSettings.below(settings, list + "/" + kind + "/")
                            .keySet()
                            .forEach(names::add);
                }
            } else if (key.equals(ClassicRule.REVIEWS)) {
                body.withObjectProperty(key);
            } else {
                int slash = key.indexOf('/');
                (slash < 0 ? body : body.withObjectProperty(key.substring(0, slash)))
                        .set(key.substring(slash + 1), Json.MAPPER.readTree(value));
            }
        });
        FLAT_CHECKS.holder(settings).ifPresent(checks -> {
            checks.putIfAbsent("strict", BooleanNode.FALSE);
            // Without an id, GitHub would pin it to the App that posted it last.
            checks.path("checks")
                    .forEach(check -> ((ObjectNode) check)
                            .put("app_id", check.path("app_id").asLong(ClassicRule.ANY_APP)));
            body.set(ClassicRule.CHECKS, checks);
        });
        return body;
    }

    /** A group has a key of its own, since an empty list of who may push is not the same as none. */
    private static void flatten(String key, JsonNode value, Map<String, String> flat) {
        if (value.isObject()) {
            flat.put(key, FlatSettings.PRESENT);
            value.forEachEntry((name, inner) -> flatten(key + "/" + name, inner, flat));
        } else if (value.isArray()) {
            value.forEach(name -> flat.put(key + "/" + name.asString(), FlatSettings.PRESENT));
        } else if (!value.isNull()) {
            flat.put(key, value.asString());
        }
    }
}
