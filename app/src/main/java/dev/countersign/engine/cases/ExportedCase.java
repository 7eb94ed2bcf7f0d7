package dev.countersign.engine.cases;

import static java.util.stream.Collectors.joining;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import dev.countersign.engine.yaml.YamlNode;
import dev.countersign.engine.yaml.YamlWriter;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.PropertyNamingStrategies;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.cfg.EnumFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A test case that pins down what some policies say now.
 *
 * @param dialect as a case spells it
 */
public record ExportedCase(
        String name,
        String dialect,
        String policy,
        EnforcedAs enforcedAs,
        Snapshot snapshot,
        List<PolicyOutcome> outcomes) {
    private static final JsonMapper JSON = JsonMapper.builder()
            .propertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
            .enable(EnumFeature.WRITE_ENUMS_TO_LOWERCASE)
            .enable(SerializationFeature.ORDER_MAP_ENTRIES_BY_KEYS)
            .build();

    /** What YAML takes as it stands in a block, but for white space at its very start. */
    private static final Pattern FITS_A_BLOCK = Pattern.compile("[!-~][\\t\\n -~\\u00A0-\\u2027\\u202A-\\uD7FF]*+");

    /** These read differently when they are empty than when they are absent. */
    private static final Set<String> KEPT_EMPTY = Set.of("writers_texts");

    /** As one item of a list, with the policy last and as it was written. */
    public String yaml() {
        ObjectNode fields = JSON.createObjectNode().put("name", name).put("dialect", dialect);
        fields.set("expect", expectation());
        fields.set("snapshot", facts());
        fields.set("enforced_as", JSON.valueToTree(enforcedAs));
        boolean asBlock = FITS_A_BLOCK.matcher(policy).matches();
        if (!asBlock) {
            fields.put("policy", policy);
        }
        String item = YamlWriter.write(node(JSON.createArrayNode().add(fields), /* whole= */ false));
        return asBlock ? item + "  policy: " + block() : item;
    }

    private String block() {
        String ending = policy.endsWith("\n") ? "+" : "-";
        return policy.lines()
                .map(line -> line.isEmpty() ? line : "    " + line)
                .collect(joining("\n", "|" + ending + "\n", "\n"));
    }

    /** A policy-bot file's names are those of its rules, and a Rego policy has none. */
    private ObjectNode expectation() {
        Map<String, Status> rules = new TreeMap<>();
        for (PolicyOutcome outcome : outcomes) {
            if (outcome.tree() != null) {
                outcome.tree().rules().forEach(rule -> rules.merge(rule.name(), rule.status(), Status::worse));
            } else if (dialect.equals("gitlab")) {
                rules.merge(outcome.name(), outcome.status(), Status::worse);
            }
        }
        ObjectNode expect = JSON.createObjectNode()
                .put("status", Wording.spelling(Decision.of(outcomes, null).status()));
        return rules.isEmpty() ? expect : expect.set("rules", JSON.valueToTree(rules));
    }

    private ObjectNode facts() {
        ObjectNode facts = JSON.valueToTree(snapshot);
        facts.get("vulnerabilities")
                .forEach(each ->
                        each.asObject().setAll(each.asObject().remove("finding").asObject()));
        snapshot.project()
                .properties()
                .forEach((key, property) -> facts.withObject("/project/properties")
                        .set(
                                key,
                                JSON.valueToTree(
                                        property.list()
                                                ? property.values()
                                                : property.values().get(0))));
        return facts;
    }

    /** Nulls and empty lists are left out, since that is what an absent key means, unless the keys are someone's own. */
    private static YamlNode node(JsonNode json, boolean whole) {
        if (json.isObject()) {
            return new YamlNode.Mapping(
                    json.propertyStream()
                            .filter(each -> whole
                                    || KEPT_EMPTY.contains(each.getKey())
                                    || !(each.getValue().isArray()
                                            && each.getValue().isEmpty()))
                            .filter(each -> !each.getValue().isNull())
                            .map(each -> new YamlNode.Pair(
                                    new YamlNode.Scalar(each.getKey(), YamlNode.Kind.TEXT, 1, 1),
                                    node(
                                            each.getValue(),
                                            List.of("properties", "workflows").contains(each.getKey()))))
                            .toList(),
                    1,
                    1);
        }
        if (json.isArray()) {
            return new YamlNode.Sequence(
                    json.valueStream()
                            .map(item -> node(item, /* whole= */ false))
                            .toList(),
                    1,
                    1);
        }
        if (json.isNumber()) {
            return new YamlNode.Scalar(json.decimalValue().toPlainString(), YamlNode.Kind.NUMBER, 1, 1);
        }
        return new YamlNode.Scalar(
                json.asString(), json.isBoolean() ? YamlNode.Kind.BOOLEAN : YamlNode.Kind.TEXT, 1, 1);
    }
}
