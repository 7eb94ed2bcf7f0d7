package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.db.tables.records.DecisionsRecord;
import dev.countersign.engine.Decision;
import dev.countersign.platform.StoredJson;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class RegoMergeRequestsTest extends GovernedProject {
    private static final String MERGES = "applies_to: merge_requests";
    private static final String TWO = """
            approve if input.run.state != "UNCONFIRMED"
            approve if count({r.author | some r in input.reviews.current.approvals; r.author != input.run.commit.author}) >= 2
            """;

    private void gate(String entry, String rules) {
        RegoFiles.gate(tenant, POLICIES, entry, rules);
    }

    private void dismiss() {
        String id = tenant.read(SHOP, 1, "decision { policies { nodes { id } } }")
                .findValue("id")
                .asString();
        cy.mutate(
                "dismissPolicyViolations",
                Map.of(
                        "projectPath",
                        SHOP,
                        "iid",
                        "1",
                        "securityPolicyIds",
                        List.of(id),
                        "dismissalTypes",
                        List.of(),
                        "comment",
                        "Known"));
    }

    private String summary() {
        return tenant.decided(SHOP, 1).findValue("summary").asString();
    }

    @Test
    void writersApprovalsOfThePresentHeadCountAndTheDecisionsReplay() {
        gate(MERGES, TWO);
        Api dee = tenant.member("dee", SHOP, "developer");
        Api reader = tenant.member("eve", SHOP, "reporter");
        change(Map.of());
        assertThat(summary()).isEqualTo("Needs approval by cy and dee.");
        assertThat(tenant.decided(SHOP, 1).get("approvalsLeft").asInt()).isEqualTo(2);

        List.of(bo, cy, reader).forEach(person -> person.mutate("mergeRequestApprove", approval(1, "c1")));
        assertThat(summary()).isEqualTo("Needs approval by dee.");
        assertThat(tenant.decided(SHOP, 1).findValue("discardedApprovals").toString())
                .contains("eve", "has no write access");
        dee.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").get("allowed").asBoolean()).isTrue();
        dee.mutate("mergeRequestUnapprove", Map.of("projectPath", SHOP, "iid", "1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        dee.mutate("mergeRequestApprove", approval(1, "c1"));
        change(Map.of("headSha", "c2"));
        assertThat(summary()).isEqualTo("Needs approval by cy and dee.");

        gate(MERGES, "approve := true");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        for (DecisionsRecord row : tenant.inDatabase(tx -> tx.sql().fetch(DECISIONS))) {
            Decision replayed = tenant.inDatabase(tx -> StoredJson.unpack(row.getInputs(), DecisionInputs.class)
                    .replay(new StoredMaterials(
                            tx, TestServer.bean(PolicyTexts.class), TestServer.bean(RegoModules.class))));
            assertThat(replayed).isEqualTo(StoredJson.unpack(row.getTree(), Decision.class));
        }
    }

    @Test
    void aPolicyIsNotRunOnFilesOrLicencesThatAreNotAllKnown() {
        gate(MERGES + ", enforcement_type: warn", """
                reject if { some file in input.snapshot.merge_request.files; startswith(file.path, "db/") }
                reject if { some part in input.snapshot.scans.source.components; "GPL-3.0-only" in part.licenses }
                approve := true # whatever source.scanners has
                note := "source.complete, source.scanners"
                """);
        change(Map.of());
        assertThat(errors()).containsExactly("FACTS_UNKNOWN");
        change(Map.of("files", List.of(Map.of("path", "README", "status", "MODIFIED"))));
        assertThat(errors()).containsExactly("SCANS_PENDING");
        bo.uploadOk(SHOP, "c1", Samples.sbom("core@1.0 MIT"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        change(Map.of("headSha", "c2", "files", List.of()));
        bo.uploadOk(SHOP, "c2", Samples.sbom("core@2.0 GPL-3.0-only"));
        assertThat(summary()).isEqualTo("Rejected. It only warns, so a developer may dismiss it.");
        dismiss();
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void teamsAreThoseOfTheManifestAndStayBoundToTheirGroups() {
        String rules = "approve if \"Security\" in input.reviews.current.approvals[_].session.teams";
        gate(MERGES, rules);
        change(Map.of());
        assertThat(summary()).contains("reads teams", "teams: {Security: acme/security}");

        gate(MERGES + ", teams: {Security: acme/appsec}", rules);
        owner.mutate("groupUpdate", Map.of("fullPath", "acme/appsec", "path", "renamed"));
        tenant.group("acme/appsec");
        tenant.addMember("cy", "acme/appsec", "guest");
        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(summary()).isEqualTo("Needs approval by ana, who may not review here. That takes write access.");
        tenant.addMember("cy", "acme/renamed", "guest");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aFileThatIsRefusedChangesNothingAndOneThatIsStoredNeedsNoOpa() throws IOException {
        gate(MERGES, "approve := true");
        JsonNode refused = Api.data(owner.attempt(
                "policyFileUpdate",
                RegoFiles.file(POLICIES, "gate.rego", "package spacelift\n\nreject if http.send({})"),
                "validationErrors { line column message }"));
        assertThat(refused.findValue("validationErrors").toString())
                .contains("\"line\":3,\"column\":11", "http.send is not allowed");

        RegoFiles.withdrawOpa();
        assertThat(owner.refusal(
                        "policyFileUpdate", RegoFiles.file(POLICIES, "gate.rego", "package spacelift\nreject := true")))
                .contains("ops/tools opa", "COUNTERSIGN_OPA");
        change(Map.of());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
    }

    @Test
    void aRunawayOrHungryPolicyIsAnErrorWhileOthersAreServed() {
        Tenant other = new Tenant();
        other.group("acme");
        other.project(SHOP);
        RegoFiles.gate(other, SHOP, MERGES, "approve := true");
        other.link("acme", SHOP);
        other.report(SHOP, 1, "root", "c1");
        gate(MERGES, """
                many := numbers.range(1, 3000)
                approve if { input.snapshot.merge_request.title == "spin"; some a in many; some b in many; some c in many; a == b; b == c; c == input.run.created_at }
                approve if { input.snapshot.merge_request.title == "eat"; count(numbers.range(1, 100000000)) > 0 }
                """);
        change(Map.of("title", "spin"));

        ExecutorService threads = Executors.newFixedThreadPool(4);
        try {
            List<CompletableFuture<JsonNode>> checks = IntStream.range(0, 4)
                    .mapToObj(n -> CompletableFuture.supplyAsync(() -> tenant.mergeCheck(SHOP, 1, "c1"), threads))
                    .toList();
            int served = 0;
            while (!checks.stream().allMatch(CompletableFuture::isDone)) {
                assertThat(other.mergeCheck(SHOP, 1, "c1").get("allowed").asBoolean())
                        .isTrue();
                served++;
            }
            assertThat(served).isGreaterThan(checks.size());
            assertThat(checks)
                    .allSatisfy(
                            check -> assertThat(check.join().toString()).contains("longer than the limit of 1000 ms"));
        } finally {
            threads.shutdown();
        }
        change(Map.of("title", "eat"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("ERROR");
        assertThat(summary()).containsAnyOf("more memory than the limit of 64 MB", "longer than the limit");
    }

    @Test
    void dismissingAWarningDoesNotEndTheWaitForScans() {
        gate(MERGES + ", enforcement_type: warn", "reject if count(input.snapshot.scans.source.components) > 0");
        change(Map.of());
        dismiss();

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(summary()).endsWith("a dismissal counts only once the scans have ended.");

        cy.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "status", "SUCCESS"));

        assertThat(tenant.status(SHOP, 1)).as("though none has reported").isEqualTo("APPROVED");
    }

    @Test
    void anObservedPolicyThatReadsComponentsKeepsNoEnforcedRuleWaiting() {
        gate(MERGES, "approve if count(input.snapshot.scans.source.components) > 0");
        owner.mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "OBSERVE"));
        tenant.project("security/own");
        tenant.writePolicy("security/own", Samples.file(Samples.policy("scan", Samples.NEW_CRITICAL, APPSEC)));
        tenant.link(SHOP, "security/own");
        change(Map.of());
        owner.uploadOk(SHOP, "base", Samples.sast());
        owner.uploadOk(SHOP, "c1", Samples.sast());

        assertThat(outcomes()).contains("scan APPROVED");
    }

    @Test
    void theSummaryMarksAnApprovalWithSomeoneElsesToken() {
        gate(MERGES, "approve if count(input.reviews.current.approvals) > 0");
        change(Map.of());
        cy.mutate("mergeRequestApprove", approval(1, "c1"));

        assertThat(summary()).isEqualTo("Approved, counting cy (with a token that root issued).");
    }
}
