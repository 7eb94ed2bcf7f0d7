package dev.countersign.cli.ci;

import dev.countersign.engine.TextDecoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Reads what {@code terraform show -json PLAN} prints, or OpenTofu's, into the changes of a run. */
final class TerraformPlan {
    /** The file is no plan that could be applied. Taking it for one without changes could let a run through. */
    static final class NotAPlanException extends Exception {
        NotAPlanException(String sentence, @Nullable Throwable cause) {
            super(sentence, cause);
        }
    }

    private static final JsonMapper JSON = JsonMapper.builder()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .build();
    private final List<ObjectNode> changes = new ArrayList<>();

    private TerraformPlan() {}

    /** Each as {@code PlannedChangeInput}, with sensitive values masked. */
    static List<ObjectNode> changes(byte[] file) throws NotAPlanException {
        JsonNode plan = parse(file);
        TerraformPlan reading = new TerraformPlan();
        for (JsonNode resource : plan.path("resource_changes")) {
            ObjectNode about = JSON.createObjectNode();
            Stream.of("address", "module_address", "mode", "type", "name", "index", "provider_name")
                    .filter(resource::has)
                    .forEach(key -> about.set(key, resource.get(key)));
            reading.add("resource", about, resource.path("change"));
        }
        for (Map.Entry<String, JsonNode> output : plan.path("output_changes").properties()) {
            reading.add(
                    "output",
                    JSON.createObjectNode()
                            .put("address", "output." + output.getKey())
                            .put("name", output.getKey())
                            .put("type", "output"),
                    output.getValue());
        }
        return reading.changes;
    }

    private static JsonNode parse(byte[] file) throws NotAPlanException {
        JsonNode plan;
        try {
            plan = JSON.readTree(
                    TextDecoder.withoutMark(TextDecoder.decode(file).orElse("?")));
        } catch (JacksonException e) {
            // Its own message could quote a secret.
            throw new NotAPlanException("This is not JSON. Write it with: terraform show -json PLANFILE", e);
        }
        if (!plan.has("planned_values") && !plan.has("resource_changes")) {
            throw new NotAPlanException(
                    "This is not a plan" + (plan.has("values") ? ", but a state" : "")
                            + ". Write it with: terraform show -json PLANFILE",
                    null);
        }
        if (!plan.path("format_version").asString("").matches("[01]\\.[0-9]+")) {
            throw new NotAPlanException(
                    "Its format_version is not 0.x or 1.x, which are those that this version reads.", null);
        }
        if (plan.path("errored").asBoolean(false)) {
            throw new NotAPlanException("Planning ended in an error, so its changes are not all there.", null);
        }
        if (plan.hasNonNull("resource_changes") && !plan.get("resource_changes").isArray()) {
            throw new NotAPlanException("Its resource_changes are not a list.", null);
        }
        return plan;
    }

    /** What is replaced is listed as deleted and as added, so that a policy on either sees it. */
    private void add(String entityType, ObjectNode about, JsonNode change) throws NotAPlanException {
        JsonNode actions = change.path("actions");
        if (!actions.isArray()
                || actions.isEmpty()
                || !Stream.of("address", "type", "name")
                        .allMatch(key -> about.path(key).isString())) {
            throw new NotAPlanException("One of its changes has no address, type, name or actions.", null);
        }
        for (JsonNode each : actions) {
            String action = switch (each.asString("")) {
                case "no-op", "read" -> null;
                case "create" -> "ADDED";
                case "delete", "forget" -> "DELETED";
                default -> "CHANGED";
            };
            if (action != null) {
                String side = action.equals("DELETED") ? "before" : "after";
                ObjectNode entry = JSON.createObjectNode().put("action", action).put("entityType", entityType);
                Stream.of("address", "type", "name").forEach(key -> entry.set(key, about.get(key)));
                entry.set("data", about.deepCopy().set("values", new Secrets(change).hide(side)));
                changes.add(entry);
            }
        }
    }
}
