package dev.countersign.cli.ci;

import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Run;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands, each in a process of its own with a CI job's variables, against the real server. */
class CiCommandsTest extends GovernedProject {
    @TempDir
    Path folder;

    private final Map<String, String> variables = new HashMap<>();

    @BeforeEach
    void runInAMergeRequestsPipeline() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        change(Map.of());
        variables.putAll(Map.of(
                "COUNTERSIGN_URL",
                TestServer.url() + "/",
                "COUNTERSIGN_TOKEN",
                bo.token(),
                "CI_PROJECT_PATH",
                SHOP,
                "CI_PIPELINE_ID",
                "7",
                "CI_COMMIT_SHA",
                "merge-commit",
                "CI_MERGE_REQUEST_SOURCE_BRANCH_SHA",
                "c1"));
    }

    private Run run(String... arguments) {
        return Run.of(CiProcess.of(folder, variables, arguments));
    }

    @Test
    void aPipelineUploadsCompletesAndChecks() throws IOException {
        Files.write(folder.resolve("scan.sarif"), Samples.sarif("injection"));
        Files.write(folder.resolve("bom.json"), Samples.sbom("core@1.0 MIT"));
        Files.writeString(folder.resolve("empty.json"), "");
        run("scan", "start").output();

        Run upload = run("scan", "upload", "empty.json", "scan.sarif", "bom.json");
        assertThat(upload.exit()).isEqualTo(1);
        assertThat(upload.err()).startsWith("empty.json: ");
        assertThat(upload.out()).contains("scan.sarif: sast (semgrep), 1 finding", "1 component");
        assertThat(errors()).containsExactly("SCANS_PENDING");

        assertThat(run("scan", "complete").output()).isEqualTo("Pipeline 7 of acme/shop at c1: success");
        Run blocked = run("check", "--wait", "--timeout", "1s");
        assertThat(blocked.exit()).isEqualTo(1);
        assertThat(blocked.out()).contains("1 new finding", "1 approval from ana", "after waiting 1s");
    }

    @Test
    void aCheckDoesNotWaitForItsOwnPipelineButDoesForItsScansAndApprovals() {
        bo.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "pipeline", "7", "status", "RUNNING"));
        variables.put("CI_MERGE_REQUEST_IID", "1");
        CompletableFuture<Run> check = CompletableFuture.supplyAsync(() -> run("check", "--wait", "--timeout", "2m"));
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.uploadOk(SHOP, "c1", Samples.sast("Injection"), "pipeline=7");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));

        assertThat(check.join().output()).endsWith("c1 may merge.");
        assertThat(errors()).as("everyone else still waits for the pipeline").containsExactly("SCANS_PENDING");
    }

    @Test
    void whatCannotBeAskedNeverPasses() {
        assertThat(run("check", "--sha", "unknown"))
                .extracting(Run::exit, Run::out)
                .containsExactly(1, "The server knows no such merge request of acme/shop yet.\nunknown may not merge.");

        variables.put("COUNTERSIGN_TOKEN", "cst_wrong");
        assertThat(run("check", "--wait").out()).contains("token is unknown", "may not merge");
        assertThat(run("scan", "complete"))
                .extracting(Run::exit, Run::err)
                .containsExactly(1, "The token is unknown, expired or revoked.");

        variables.remove("CI_PROJECT_PATH");
        Run lost = run("scan", "complete");
        assertThat(lost.exit()).isEqualTo(2);
        assertThat(lost.err()).contains("--project");
    }
}
