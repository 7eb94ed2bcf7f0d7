package dev.countersign.cli.ci;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Run;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.json.JsonMapper;

class PreviewCommandsTest extends GovernedProject {
    @TempDir
    Path folder;

    private Run run(String... arguments) {
        return Run.of(CiProcess.of(
                folder,
                Map.of("COUNTERSIGN_URL", TestServer.url().toString(), "COUNTERSIGN_TOKEN", owner.token()),
                arguments));
    }

    @Test
    void previewPrintsWhatWouldChangeAndWhereAFileIsWrong() throws IOException {
        policies();
        change(Map.of("title", "::error::A title"));
        Files.writeString(
                folder.resolve("draft.yml"), Samples.file(Samples.policy("gate", Samples.ANY_CHANGE, APPSEC)));
        Files.writeString(folder.resolve("review.policy.yml"), "policy:\n  approval: [gone]\n");

        Run blocking = run("preview", "--group", "acme", "--days", "7", "--fail-if-blocking", "draft.yml");
        Run json = run("preview", "--group", "acme", "--json", "--limit", "0", "draft.yml");
        Run invalid = run("preview", "--group", "acme", "draft.yml", "review.policy.yml");

        assertThat(blocking.exit()).isEqualTo(1);
        assertThat(blocking.out())
                .contains(
                        "acme/shop enters \"gate\"",
                        "would be blocked: 1\n  acme/shop!1 \": :error: :A title\": skipped -> pending\n    gate: ",
                        "Merges of the last 7 days that would have been blocked: 0");
        assertThat(new JsonMapper().readTree(json.output()).get("newlyBlocked").toString())
                .isEqualTo("{\"count\":1,\"nodes\":[]}");
        assertThat(invalid.exit()).isEqualTo(1);
        assertThat(invalid.err()).startsWith("review.policy.yml:2:14: error: ");
    }

    @Test
    void simulateExitsByTheVerdictThatWouldFollow() {
        policies(Samples.policy("gate", Samples.ANY_CHANGE, APPSEC));
        change(Map.of());

        assertThat(run("simulate", "--project", SHOP, "--merge-request", "1", "--approve", "ana")
                        .output())
                .contains("gate (approved)")
                .endsWith("It would pass.");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }
}
