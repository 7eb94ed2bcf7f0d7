package dev.countersign.waivers;

import static dev.countersign.testing.Manual.examples;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.CountersignCommand;
import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

class WaiverManualTest extends WaivedProject {
    private static JsonNode run(Api who, String document, Map<String, ?> variables) {
        JsonNode data = Api.data(who.graphql(Map.of("query", document, "variables", variables)));
        assertThat(data.findValue("errors")).isEmpty();
        return data;
    }

    @Test
    void theOperationsWork() throws IOException {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        List<String> steps = examples("waivers.md", "graphql");
        String id = run(
                        bo,
                        steps.get(0),
                        Map.of(
                                "policy",
                                "gate",
                                "until",
                                TestServer.now().plusSeconds(600).toString()))
                .findValue("id")
                .asString();

        assertThat(run(sec, steps.get(1), Map.of("id", id)).findValue("state").asString())
                .isEqualTo("ACTIVE");
        run(owner, steps.get(2), Map.of());
    }

    @Test
    void theSnapshotsWaiverHoldsOfflineInEveryDialectUntilItsEnd(@TempDir Path folder) throws IOException {
        String snapshot = examples("waivers.md", "yaml").get(0).replace("policy: gate, ", "")
                + "  target_branch: main\nproject: {protected_branches: [main]}\n";
        Map<String, String> files = Map.of(
                "policy.yml",
                Samples.file(policy("gate", ANY_CHANGE, APPSEC)),
                ".policy.yml",
                "policy: {approval: [one]}\napproval_rules: [{name: one, requires: {count: 1, users: [cy]}}]");
        for (Map.Entry<String, String> file : files.entrySet()) {
            Path policy = Files.writeString(folder.resolve(file.getKey()), file.getValue());
            assertThat(evaluate(policy, Files.writeString(folder.resolve("before.yml"), snapshot)))
                    .contains("sec waived the policy")
                    .startsWith("0");
            assertThat(evaluate(
                            policy,
                            Files.writeString(
                                    folder.resolve("after.yml"), snapshot.replace("2026-03-01", "2026-03-04"))))
                    .doesNotContain("waived")
                    .startsWith("1");
        }
    }

    private static String evaluate(Path policy, Path snapshot) {
        StringWriter out = new StringWriter();
        return CountersignCommand.run(
                        new PrintWriter(out),
                        new PrintWriter(out),
                        "evaluate",
                        "--policy",
                        policy.toString(),
                        "--snapshot",
                        snapshot.toString())
                + " " + out;
    }
}
