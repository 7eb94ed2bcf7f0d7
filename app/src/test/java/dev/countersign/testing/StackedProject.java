package dev.countersign.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A governed project with the stack "live", and ways to take a run through it. bo opens the runs. */
public abstract class StackedProject extends GovernedProject {
    protected static final String EVERY_STACK = "applies_to: runs, labels: ['autoattach:*']";
    protected static final String ONE_TO_CONFIRM = """
            approve if input.run.state == "QUEUED"
            approve if count(input.reviews.current.approvals) > 0
            reject if count(input.reviews.current.rejections) > 0
            """;

    @BeforeEach
    void createStack() {
        policies();
        owner.mutate("stackCreate", stack(Map.of()));
    }

    protected static Map<String, Object> stack(Map<String, ?> fields) {
        Map<String, Object> input = new HashMap<>(Map.of("projectPath", SHOP, "name", "live"));
        input.putAll(fields);
        return input;
    }

    protected void gate(String entry, String rules) {
        RegoFiles.gate(tenant, POLICIES, entry, rules);
    }

    protected static Map<String, Object> opening(String type, Map<String, ?> fields) {
        Map<String, Object> input = new HashMap<>(Map.of(
                "projectPath",
                SHOP,
                "stack",
                "live",
                "type",
                type,
                "commit",
                Map.of("sha", "c1", "branch", "main", "author", "bo")));
        input.putAll(fields);
        return input;
    }

    /** Returns the run's id. */
    protected String open(String type, Map<String, ?> fields) {
        return bo.mutate("runOpen", opening(type, fields), "run { id }")
                .at("/run/id")
                .asString();
    }

    /** Opens and starts a tracked run. */
    protected String unconfirmed() {
        String run = open("TRACKED", Map.of());
        assertThat(step("runStart", run)).isEqualTo("UNCONFIRMED");
        return run;
    }

    /** Returns the state that it is then in. */
    protected String step(String mutation, String run) {
        return bo.mutate(mutation, Map.of("id", run), "run { state }")
                .at("/run/state")
                .asString();
    }

    protected String refusal(String mutation, String run) {
        return bo.refusal(mutation, Map.of("id", run));
    }

    protected static Map<String, ?> approve(String run) {
        return Map.of("id", run, "verdict", "APPROVE");
    }

    protected static Map<String, ?> reject(String run) {
        return Map.of("id", run, "verdict", "REJECT");
    }

    protected JsonNode read(String run, String selection) {
        return owner.query("{ run(id: \"" + run + "\") { " + selection + " } }").get("run");
    }

    /** Its state, its status and the reasons, once no decision is owed. */
    protected String standing(String run) {
        JsonNode found = Tenant.soon()
                .until(
                        () -> read(run, "state decisionOwed decision { status reasons }"),
                        each -> !each.get("decisionOwed").asBoolean());
        return (found.get("state").asString() + " "
                        + found.at("/decision/status").asString() + " "
                        + String.join(" ", Api.texts(found.at("/decision/reasons"))))
                .strip();
    }

    /** What its first policy was last given. */
    protected JsonNode input(String run) {
        String policy = read(run, "decision { policies { nodes { id } } }")
                .findValue("id")
                .asString();
        return new JsonMapper()
                .readTree(read(run, "decision { policyInput(policyId: \"" + policy + "\") { input } }")
                        .findValue("input")
                        .asString());
    }
}
