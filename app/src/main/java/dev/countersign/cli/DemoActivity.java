package dev.countersign.cli;

import dev.countersign.access.Caller;
import dev.countersign.engine.manifest.Manifest;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.graphql.InProcessApi;
import dev.countersign.rego.Opa;
import java.time.Clock;
import java.time.Duration;
import java.util.Map;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Adds to the demo, through the API, a policy-bot policy with a waiver, and a Rego policy with a run. */
@Component
class DemoActivity {
    private static final Duration WAIVER_LIFE = Duration.ofDays(30);

    private final InProcessApi api;
    private final Clock clock;
    private final Opa opa;

    DemoActivity(InProcessApi api, Clock clock, @Value("${countersign.opa}") String opa) {
        this.api = api;
        this.clock = clock;
        this.opa = new Opa(opa);
    }

    void addChanges(Caller owner, Caller developer) {
        run(
                owner,
                "changes",
                "Arrange",
                Map.of("manifest", Demo.text("manifest.yml"), "rules", Demo.text("schema.policy.yml")));
        JsonNode waiver = run(
                developer,
                "changes",
                "AskForWaiver",
                Map.of("end", clock.instant().plus(WAIVER_LIFE).toString()));
        run(owner, "changes", "Grant", Map.of("waiver", waiver.findValue("id").asString()));
    }

    /** Returns whether the run is there. Rego takes opa, so it may be added only at a later start. */
    boolean addRun(Caller owner, Caller developer) {
        JsonNode present = run(owner, "runs", "Look", Map.of());
        if (present.path("done").isObject() || !opa.isThere()) {
            return present.path("done").isObject();
        }
        String manifest = present.findParents("path").stream()
                .filter(file -> file.path("path").asString().equals(Manifest.PATH))
                .map(file -> file.path("content").asString().stripTrailing())
                .findFirst()
                .orElse("policies:");
        run(
                owner,
                "runs",
                "Arrange",
                Map.of(
                        "manifest",
                        manifest + "\n" + Demo.text("manifest-entry.yml"),
                        "rules",
                        Demo.text("deployments.rego")));
        run(
                developer,
                "runs",
                "Start",
                Map.of(
                        "run",
                        run(developer, "runs", "Open", Map.of()).findValue("id").asString()));
        return true;
    }

    private JsonNode run(Caller caller, String file, String operation, Map<String, ?> variables) {
        JsonNode answer = JsonMapper.shared()
                .valueToTree(api.execute(caller, "127.0.0.1", Demo.text(file + ".graphql"), operation, variables)
                        .toSpecification());
        answer.findValues("errors").stream()
                .filter(errors -> !errors.isEmpty())
                .findFirst()
                .ifPresent(errors -> {
                    throw new StartupException("The demo could not be loaded: " + errors
                            + ". Start without --demo, or with another COUNTERSIGN_DATA_DIR.");
                });
        return answer.path("data");
    }
}
