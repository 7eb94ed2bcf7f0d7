package dev.countersign.cli.ci;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Run;
import dev.countersign.testing.StackedProject;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunGateTest extends StackedProject {
    @TempDir
    Path folder;

    private Api pipeline;

    @BeforeEach
    void giveThePipelineTheLeastThatItNeeds() throws IOException {
        gate(EVERY_STACK, """
                deletes if input.run.changes[_].action == "deleted"
                approve if input.run.state == "QUEUED"
                approve if { input.run.type == "DESTROY"; not deletes }
                approve if input.reviews.current.approvals[_].author != input.run.commit.author
                reject_with_note contains "::stop\\nnow" if input.run.type == "TASK"
                """);
        owner.mutate("serviceAccountCreate", Map.of("username", "ci"));
        tenant.addMember("ci", SHOP, "developer");
        pipeline = owner.token(
                Map.of("username", "ci", "fullPath", SHOP, "permissions", List.of("TRIGGER_RUN", "READ_RUN")));
        Files.writeString(folder.resolve("plan.json"), TerraformPlanTest.PLAN);
    }

    private ProcessBuilder command(String words) {
        return CiProcess.of(
                folder,
                Map.of(
                        "COUNTERSIGN_URL",
                        TestServer.url().toString(),
                        "COUNTERSIGN_TOKEN",
                        pipeline.token(),
                        "CI_PROJECT_PATH",
                        SHOP,
                        "CI_COMMIT_SHA",
                        "c1",
                        "GITLAB_USER_LOGIN",
                        "bo"),
                words.split(" ", -1));
    }

    private String awaitRun(String state) {
        return Tenant.soon()
                .until(
                        () -> owner.query("{ project(fullPath: \"acme/shop\") { stack(name: \"live\") { runs(state: "
                                        + state + ") { nodes { id } } } } }")
                                .findValues("id"),
                        found -> !found.isEmpty())
                .get(0)
                .asString();
    }

    @Test
    void itWaitsShowsWhoIsNeededAndExitsWithZeroOnApproval() {
        CompletableFuture<Run> gate = CompletableFuture.supplyAsync(
                () -> Run.of(command("run gate --stack live --type destroy --plan plan.json --hold")));
        String run = awaitRun("UNCONFIRMED");
        assertThat(input(run).toString())
                .contains("db.main", "\"machine\":true", "\"triggered_by\":\"bo\"")
                .doesNotContain("hunter");
        bo.mutate("runReview", approve(run));
        cy.mutate("runReview", approve(run));

        assertThat(gate.join().output())
                .containsSubsequence("Run 1 is open: " + run, "gate: Needs approval by cy.", "Run 1 is approved.");
        assertThat(standing(run)).startsWith("DESTROYING");
        assertThat(Run.of(command("run finish " + run)).output()).isEqualTo("Run 1 is FINISHED.");
        Run.of(command("run gate --stack live --type destroy")).output();
        assertThat(awaitRun("FINISHED")).isNotEqualTo(run);
    }

    @Test
    void anythingElseExitsWithOneAndLeavesNoRunToHoldTheStack() throws IOException, InterruptedException {
        Run rejected = Run.of(command("run gate --stack live --command ls"));
        assertThat(rejected.exit()).isEqualTo(1);
        assertThat(rejected.out()).endsWith("Run 1 is rejected.\n  gate: Rejected: : :stop now");

        Run late = Run.of(command("run gate --stack live --timeout 1s"));
        assertThat(late.exit()).isEqualTo(1);
        assertThat(late.out()).contains("not approved, after waiting 1s");
        assertThat(standing(awaitRun("DISCARDED"))).startsWith("DISCARDED PENDING");

        Process stopped = command("run gate --stack live").start();
        String run = awaitRun("UNCONFIRMED");
        stopped.destroy();
        assertThat(stopped.waitFor()).isNotZero();
        assertThat(standing(run)).startsWith("DISCARDED");
        assertThat(Run.of(command("run stop " + open("TRACKED", Map.of()))).output())
                .isEqualTo("Run 4 is CANCELED.");
    }
}
