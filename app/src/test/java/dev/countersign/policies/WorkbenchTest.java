package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_SAMPLES;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.db.tables.records.PolicySamplesRecord;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.platform.StoredJson;
import dev.countersign.testing.Api;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.util.Collections;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class WorkbenchTest extends StackedProject {
    private JsonNode samples(Api caller) {
        return caller.query("""
                { group(fullPath: "acme") { regoPolicies { nodes { rego listing { appliesTo }
                    samples { count nodes { id subject source input result { status } } } } } } }""").findValue("samples");
    }

    private String replay(Map<String, ?> input) {
        return owner.mutate("policySampleReplay", input, "result { status notes }")
                .get("result")
                .toString();
    }

    @Test
    void aSampleIsListedAndReplayedWithAnotherPolicyOrInput() {
        gate(EVERY_STACK, ONE_TO_CONFIRM + "sample if input.run.state == \"UNCONFIRMED\"");
        unconfirmed();
        JsonNode sample = samples(owner).at("/nodes/0");
        assertThat(samples(owner).get("count").asInt()).isEqualTo(1);
        assertThat(sample.toString()).contains("acme/shop:live#1", "PENDING", "sample if");
        String id = sample.get("id").asString();

        assertThat(replay(Map.of("id", id))).contains("PENDING");
        assertThat(replay(
                        Map.of("id", id, "input", sample.get("input").asString().replace("UNCONFIRMED", "QUEUED"))))
                .contains("APPROVED");
        assertThat(replay(Map.of("id", id, "source", "package spacelift\nreject_with_note contains input.stack.name")))
                .contains("REJECTED", "live");
        assertThat(replay(Map.of("id", id, "source", "package spacelift\nreject := 1")))
                .contains("ERROR", "must be true or false");
        assertThat(owner.refusal(
                        "policySampleReplay",
                        Map.of("id", id, "source", "package spacelift\napprove if time.now_ns() > 0")))
                .contains("time.now_ns is not allowed");
        assertThat(owner.refusal("policySampleReplay", Map.of("id", id, "input", "{")))
                .contains("not valid JSON");

        assertThat(samples(bo).get("count").asInt()).isZero();
        assertThat(bo.isDenied("policySampleReplay", Map.of("id", id))).isTrue();
    }

    @Test
    void theLastHundredOfAWeekAreKept() {
        gate("applies_to: merge_requests", "sample := true");
        change(Map.of());
        tenant.decided(SHOP, 1);
        assertThat(samples(owner).at("/nodes/0").toString()).contains("acme/shop!1", "merge_request");

        PolicySamplesRecord first = tenant.inDatabase(tx -> tx.sql().fetchAny(POLICY_SAMPLES));
        tenant.inDatabase(tx -> {
            PolicySamples.keep(
                    tx,
                    Collections.nCopies(
                            100,
                            new PolicySamples.Taken(
                                    first.getPolicyId(),
                                    first.getChecksum(),
                                    first.getProjectId(),
                                    "later",
                                    StoredJson.read(first.getResult(), RegoResult.class),
                                    "{}".getBytes(UTF_8))));
            return true;
        });
        assertThat(samples(owner).findValuesAsString("subject")).hasSize(100).containsOnly("later");

        TestServer.advanceClock(Duration.ofDays(8));
        Tenant.soon().until(() -> !tenant.<Boolean>inDatabase(tx -> tx.sql().fetchExists(POLICY_SAMPLES)));
    }
}
