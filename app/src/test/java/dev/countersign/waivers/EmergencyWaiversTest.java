package dev.countersign.waivers;

import static dev.countersign.db.Tables.POLICIES;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.ci.CiProcess;
import dev.countersign.testing.Api;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Run;
import dev.countersign.testing.TestServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmergencyWaiversTest extends WaivedProject {
    private static final Map<String, String> OUTAGE =
            Map.of("projectPath", SHOP, "iid", "1", "reason", "Checkout is down");

    @Test
    void itCoversEveryDialectErrorAndPendingScanAtOnceAndForADay() {
        policies(policy("findings", NEW_CRITICAL, APPSEC));
        RegoFiles.gate(tenant, POLICIES, "applies_to: merge_requests", "reject := true");
        owner.mutate(
                "policyFileUpdate",
                Map.of(
                        "projectPath",
                        SHOP,
                        "path",
                        ".policy.yml",
                        "content",
                        "policy: {approval: [two]}\napproval_rules: [{name: two, requires: {count: 2, permissions: [write]}}]"));
        tenant.project("security/empty");
        tenant.link(SHOP, "security/empty");
        owner.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "pipeline", "1", "status", "RUNNING"));
        assertThat(outcomes())
                .containsExactlyInAnyOrder(
                        "security/empty ERROR", "findings PENDING", "gate REJECTED", ".policy.yml PENDING");

        assertThat(ops.mutate("emergencyWaiverCreate", OUTAGE, "uncovered").get("uncovered"))
                .isEmpty();
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").get("allowed").asBoolean()).isTrue();
        assertThat(summary(1)).contains("in an emergency", "Checkout is down");

        TestServer.advanceClock(Duration.ofHours(25));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("ERROR");
    }

    @Test
    void itStaysListedUntilSomeoneElseHasReviewedIt() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.addMember("sec", "oncall", "guest");
        String id = sec.mutate("emergencyWaiverCreate", OUTAGE, "waiver { id }")
                .findValue("id")
                .asString();
        sec.mutate("emergencyWaiverCreate", OUTAGE);
        change(Map.of("state", "MERGED"));
        TestServer.advanceClock(Duration.ofHours(25));
        Map<String, String> review = Map.of("id", id, "comment", "It was down");

        assertThat(sec.refusal("emergencyWaiverReview", review)).contains("your own");
        assertThat(tenant.member("local", SHOP, "owner").refusal("emergencyWaiverReview", review))
                .contains("Ask an owner of acme");
        assertThat(owner.refusal("projectDelete", Map.of("fullPath", SHOP))).contains("awaits review");
        owner.mutate("projectTransfer", Map.of("fullPath", SHOP, "groupPath", "security"));
        assertThat(listed("awaiting: REVIEW")).containsExactly("EMERGENCY EXPIRED");
        owner.mutate("emergencyWaiverReview", review);
        assertThat(listed("awaiting: REVIEW")).isEmpty();
    }

    @Test
    void anEmergencyGroupBelowTheLinkHasNoSayOverItsPolicies() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        owner.mutate("emergencyGroupAssign", Map.of("fullPath", "acme"));
        assertThat(ops.isDenied("emergencyWaiverCreate", OUTAGE)).isTrue();

        owner.mutate("emergencyGroupAssign", Map.of("fullPath", SHOP, "emergencyGroupPath", "oncall"));
        assertThat(List.of(ops, bo, sec))
                .allSatisfy(who ->
                        assertThat(who.refusal("emergencyWaiverCreate", OUTAGE)).contains("You are neither"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void someoneWhomBypassSettingsNameLiftsOnlyThosePolicies() {
        policies(
                policy("named", ANY_CHANGE, APPSEC, "bypass_settings: {roles: [developer]}"),
                policy("warning", ANY_CHANGE, APPSEC, "enforcement_type: warn"));

        assertThat(Api.texts(
                        cy.mutate("emergencyWaiverCreate", OUTAGE, "uncovered").get("uncovered")))
                .containsExactly("warning");
        assertThat(outcomes()).containsExactlyInAnyOrder("named APPROVED", "warning PENDING");
    }

    @Test
    void theCommandAsksForOneOrTakesOne(@TempDir Path folder) {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        Run asked = waive(
                folder,
                bo,
                "--sha",
                "c1",
                "--policy",
                "gate",
                "--until",
                TestServer.now().plusSeconds(7200).toString());
        assertThat(asked.output()).contains("Asked to waive \"gate\"", "waiverGrant");

        assertThat(waive(folder, ops, "--emergency", "--merge-request", "1").output())
                .startsWith("Waived \"gate\" on c1 until");
        assertThat(listed("")).containsExactly("EMERGENCY ACTIVE", "STANDARD REQUESTED");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    private static Run waive(Path folder, Api who, String... more) {
        return Run.of(CiProcess.of(
                folder,
                Map.of("COUNTERSIGN_URL", who.server().toString(), "COUNTERSIGN_TOKEN", who.token()),
                Stream.concat(Stream.of("waive", "--project", SHOP, "--reason", "Checkout is down"), Stream.of(more))
                        .toArray(String[]::new)));
    }
}
