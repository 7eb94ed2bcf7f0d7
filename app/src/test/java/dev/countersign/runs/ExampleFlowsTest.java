package dev.countersign.runs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StackedProject;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** The manual's example policies, through the API. */
class ExampleFlowsTest extends StackedProject {
    private void use(String file, Map<String, ?> settings) {
        RegoFiles.provideOpa();
        for (String name : List.of("manifest.yml", file)) {
            owner.mutate("policyFileUpdate", RegoFiles.file(POLICIES, name, RegoFiles.example(name)));
        }
        owner.mutate("stackUpdate", stack(settings));
    }

    @Test
    void twoApprovalsAndNoRejection() {
        use("two-approvals.rego", Map.of("labels", List.of("production")));
        Api dee = tenant.member("dee", SHOP, "developer");
        String run = unconfirmed();
        assertThat(standing(run))
                .isEqualTo("UNCONFIRMED PENDING Two approvals: Needs approval by 2 of bo, cy and dee.");

        cy.mutate("runReview", reject(run));
        bo.mutate("runReview", approve(run));
        dee.mutate("runReview", approve(run));
        assertThat(refusal("runConfirm", run)).isEqualTo("BLOCKED_BY_POLICY: Two approvals: Needs approval by cy.");

        cy.mutate("runReview", approve(run));
        assertThat(dee.refusal("runReview", reject(run)))
                .contains("approved as unconfirmed, and takes no more reviews");
        assertThat(step("runConfirm", run)).isEqualTo("APPLYING");
        assertThat(step("runFinish", run)).isEqualTo("FINISHED");
        assertThat(read(run, "reviews { count }").findValue("count").asInt()).isEqualTo(4);
        assertThat(tenant.audit())
                .containsSubsequence(
                        "stack.create",
                        "stack.update",
                        "run.open",
                        "run.decide",
                        "run.start",
                        "run.review",
                        "run.decide",
                        "run.confirm",
                        "run.finish");
    }

    @Test
    void twoToApproveTwoToReject() {
        use("two-either-way.rego", Map.of("policies", List.of("Two either way")));
        String rejected = unconfirmed();
        cy.mutate("runReview", reject(rejected));
        cy.mutate("runReview", reject(rejected));
        assertThat(standing(rejected)).startsWith("UNCONFIRMED PENDING");
        owner.mutate("runReview", reject(rejected));
        assertThat(standing(rejected)).isEqualTo("FAILED REJECTED Two either way: Rejected: cy and root said no");
        assertThat(refusal("runConfirm", rejected)).contains("its state is FAILED");
        assertThat(tenant.audit()).containsOnlyOnce("run.reject");

        String approved = unconfirmed();
        owner.mutate("runReview", reject(approved));
        bo.mutate("runReview", approve(approved));
        cy.mutate("runReview", approve(approved));
        assertThat(step("runConfirm", approved)).isEqualTo("APPLYING");
    }

    @Test
    void aTaskThatIsNotOnTheListNeedsSomeoneElse() {
        use("task-allow-list.rego", Map.of("policies", List.of("Task allow-list")));
        String harmless = open("TASK", Map.of("command", "terraform show"));
        assertThat(step("runStart", harmless)).isEqualTo("PERFORMING");
        step("runFinish", harmless);

        String other = open("TASK", Map.of("command", "terraform show; terraform destroy"));
        bo.mutate("runReview", approve(other));
        assertThat(refusal("runStart", other)).isEqualTo("BLOCKED_BY_POLICY: Task allow-list: Needs approval by cy.");
        cy.mutate("runReview", approve(other));
        assertThat(step("runStart", other)).isEqualTo("PERFORMING");
    }

    @Test
    void aDirectorOrBothOfTwoTeams() {
        tenant.group("acme/directors");
        use("director-or-both-teams.rego", Map.of("policies", List.of("A director or both teams")));
        String run = open("TRACKED", Map.of());
        assertThat(standing(run)).contains("QUEUED ERROR", "There is no group \"acme/ops\"");

        tenant.group("acme/ops");
        tenant.addMember("cy", "acme/ops", "guest");
        tenant.addMember("ana", SHOP, "developer");
        Api dee = tenant.member("dee", SHOP, "developer");
        tenant.addMember("dee", "acme/directors", "guest");
        step("runStart", run);
        assertThat(standing(run)).endsWith("Needs approval by dee; or else by ana, and by cy.");
        bo.mutate("runReview", approve(run));
        cy.mutate("runReview", approve(run));
        assertThat(standing(run)).endsWith("Needs approval by ana or dee.");
        ana.mutate("runReview", approve(run));
        assertThat(standing(run)).isEqualTo("UNCONFIRMED APPROVED");

        owner.mutate("memberRemove", Map.of("fullPath", "acme/ops", "username", "cy"));
        assertThat(refusal("runConfirm", run)).endsWith("Needs approval by dee.");
        dee.mutate("runReview", approve(run));
        assertThat(step("runConfirm", run)).isEqualTo("APPLYING");
    }

    @Test
    void aPrivateWorkerPool() {
        use("private-workers.rego", Map.of("labels", List.of("private")));
        assertThat(standing(open("TRACKED", Map.of())))
                .isEqualTo("FAILED REJECTED Private workers: Rejected: The stack live has no private worker pool.");

        owner.mutate("stackUpdate", stack(Map.of("workerPool", Map.of("name", "ours"))));
        assertThat(step("runConfirm", unconfirmed())).isEqualTo("APPLYING");
    }

    @Test
    void aNewCriticalFindingWaitsForItsScanAndThenForSecurity() {
        use("new-critical-findings.rego", Map.of());
        tenant.addMember("ana", SHOP, "developer");
        owner.uploadOk(SHOP, "base", Samples.sast("Old"));
        change(Map.of());
        assertThat(errors()).containsExactly("SCANS_PENDING");

        bo.uploadOk(SHOP, "c1", Samples.sast("Old", "Injection"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").get("reasons").toString()).contains("Needs approval by ana.");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.decided(SHOP, 1).findValue("summary").asString())
                .isEqualTo("Approved, counting ana (with a token that root issued): ana accepted Injection");

        change(Map.of("headSha", "c2"));
        bo.uploadOk(SHOP, "c2", Samples.sast("Old"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }
}
