package dev.countersign.cli.ci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.rego.Sanitized;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.node.ObjectNode;

class TerraformPlanTest {
    static final String PLAN = """
            {"format_version": "1.2", "planned_values": {}, "errored": false,
             "resource_changes": [
              {"address": "db.main", "mode": "managed", "type": "db", "name": "main", "change": {"actions": ["delete", "create"],
               "before": {"size": 1, "password": "hunter2", "copy": "pg://u:hunter2@h"}, "before_sensitive": {"password": true},
               "after": {"size": 2, "keys": ["open", "hunter3"]}, "after_sensitive": {"keys": [false, true]}}},
              {"address": "db.same", "type": "db", "name": "same", "change": {"actions": ["no-op"]}},
              {"address": "data.db.read", "type": "db", "name": "read", "change": {"actions": ["read"]}}],
             "output_changes": {"url": {"actions": ["update"], "before": "a", "after": {"port": 5}, "after_sensitive": true}}}""";

    @Test
    void aReplacementIsADeletionAndAnAdditionAndSecretsAreMasked() throws Exception {
        List<ObjectNode> changes = TerraformPlan.changes(PLAN.getBytes(UTF_8));

        assertThat(changes.stream()
                        .map(each -> each.get("action").asString() + " "
                                + each.get("address").asString() + " "
                                + Sanitized.map(each.at("/data/values"), Sanitized::forPeople)))
                .containsExactly(
                        "DELETED db.main {\"size\":1,\"password\":\"(sensitive)\",\"copy\":\"(sensitive)\"}",
                        "ADDED db.main {\"size\":2,\"keys\":[\"open\",\"(sensitive)\"]}",
                        "CHANGED output.url {\"port\":\"(sensitive)\"}");
        assertThat(TerraformPlan.changes(("\uFEFF" + PLAN).getBytes(StandardCharsets.UTF_16LE)))
                .as("as PowerShell saves it")
                .isEqualTo(changes);
        assertThat(TerraformPlan.changes("{\"format_version\": \"1.2\", \"planned_values\": {}}".getBytes(UTF_8)))
                .isEmpty();
    }

    @Test
    void whatIsNoWholePlanIsNotTakenForAnEmptyOne() {
        Map.of(
                        "",
                        "not a plan",
                        "PK",
                        "not JSON",
                        PLAN + PLAN,
                        "not JSON",
                        "{\"format_version\": \"1.0\", \"values\": {}}",
                        "but a state",
                        PLAN.replace("1.2", "2.0"),
                        "format_version",
                        PLAN.replace("\"errored\": false", "\"errored\": true"),
                        "ended in an error",
                        PLAN.replace("[\"no-op\"]", "[]"),
                        "has no address, type, name or actions")
                .forEach((file, fault) -> assertThatThrownBy(() -> TerraformPlan.changes(file.getBytes(UTF_8)))
                        .hasMessageContaining(fault));
    }
}
