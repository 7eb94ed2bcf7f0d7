package dev.countersign.decisions;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.CountersignCommand;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.RegoFiles;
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

class SimulationsTest extends GovernedProject {
    private static final String BOT = """
            # Reviewed by AppSec.

            policy: {approval: [review]}
            approval_rules: [{name: review, requires: {count: 1, teams: [acme/appsec], users: [CY]}}]
            """;

    @TempDir
    Path folder;

    private JsonNode simulate(String arguments) {
        return tenant.read(
                        SHOP,
                        1,
                        "simulation" + arguments
                                + " { decision { status policies { nodes { id status } } } approvalState { rules { approvalsLeft } } testCases }")
                .get("simulation");
    }

    private String status(String arguments) {
        return simulate(arguments).at("/decision/status").asString();
    }

    private String test(String cases) throws IOException {
        StringWriter out = new StringWriter();
        CountersignCommand.run(
                new PrintWriter(out),
                new PrintWriter(out),
                "test",
                Files.writeString(folder.resolve("cases.yml"), cases).toString());
        return out.toString().strip();
    }

    private void write(String project, String path, String content) {
        owner.mutate("policyFileUpdate", Map.of("projectPath", project, "path", path, "content", content));
    }

    @Test
    void reviewsAreAddedAndIgnoredAndNothingIsStored() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        change(Map.of());

        assertThat(status("(addReviews: [{username: \"ANA\"}])")).isEqualTo("APPROVED");
        assertThat(status("(addReviews: [{username: \"cy\"}])")).isEqualTo("PENDING");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(status("")).isEqualTo("APPROVED");
        assertThat(simulate("(ignoreReviews: [\"ana\"])").findValuesAsString("approvalsLeft"))
                .containsExactly("1");
        assertThat(owner.graphql(
                                Map.of(
                                        "query",
                                        "{ project(fullPath: \"acme/shop\") { mergeRequest(iid: \"1\") { simulation(ignoreReviews: [\"anna\"]) { testCases } } } }"))
                        .error())
                .isEqualTo("There is no user \"anna\".");
    }

    @Test
    void theExportedCasesGiveTheServersVerdictsInEveryDialect() throws IOException {
        policies(
                policy("gate", ANY_CHANGE, APPSEC, "policy_scope: {groups: {including: [{full_path: acme}]}}"),
                policy("findings", NEW_CRITICAL, "user_approvers: [root]", "bypass_settings: {users: [{id: 4}]}"));
        write(POLICIES, ".countersign/review.policy.yml", BOT);
        write(SHOP, ".policy.yml", "policy: {approval: [r]}\r\napproval_rules: [{name: r, if: {has_labels: [risky]}}]");
        RegoFiles.gate(
                tenant,
                POLICIES,
                "applies_to: merge_requests, teams: {Security: acme/appsec}",
                "approve if \"Security\" in input.reviews.current.approvals[_].session.teams");
        // The policies stay bound to it, which no case could tell from the names alone.
        owner.mutate("groupUpdate", Map.of("fullPath", "acme/appsec", "path", "renamed"));
        owner.uploadOk(SHOP, "base", Samples.sast("Old"), "branch=main");
        change(Map.of(
                "title",
                "Fix: \"caf\u00e9\" #1",
                "comments",
                List.of(Map.of(
                        "id",
                        "1",
                        "author",
                        "bo",
                        "body",
                        "one\ntwo",
                        "createdAt",
                        TestServer.now().toString()))));
        bo.uploadOk(SHOP, "c1", Samples.sast("Old", "New"));
        tenant.addMember("ana", SHOP, "developer");
        JsonNode blocked = simulate("");
        cy.mutate(
                "mergeRequestBypassSecurityPolicy",
                Map.of(
                        "projectPath",
                        SHOP,
                        "iid",
                        "1",
                        "reason",
                        "Outage",
                        "securityPolicyIds",
                        List.of(blocked.at("/decision/policies/nodes/1/id").asString())));

        JsonNode approved = simulate("(addReviews: [{username: \"ana\"}])");

        assertThat(Api.each(blocked.at("/decision/policies/nodes"), "/status"))
                .containsOnly("PENDING")
                .hasSize(5);
        assertThat(Api.each(approved.at("/decision/policies/nodes"), "/status"))
                .containsExactly("APPROVED", "APPROVED", "APPROVED", "APPROVED", "PENDING");
        String cases = approved.get("testCases").asString();
        assertThat(test(blocked.get("testCases").asString())).isEqualTo("4 passed, 0 failed");
        assertThat(test(cases)).isEqualTo("4 passed, 0 failed");
        assertThat(cases).contains("    # Reviewed by AppSec.\n\n    policy: ");
        assertThat(test(cases.replace("user: ana", "user: bo"))).endsWith("1 passed, 3 failed");
        assertThat(test(cases.replace(
                        "approval_policy:\n",
                        "approval_policy:\n"
                                + policy("more", ANY_CHANGE, APPSEC).indent(4))))
                .contains("must list as many \"policies\" as the file has, which is 3");
    }

    @Test
    void aWaiverIsExportedWithTheCase() throws IOException {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        change(Map.of());
        Map<String, String> request = Map.of(
                "projectPath",
                SHOP,
                "iid",
                "1",
                "policy",
                "gate",
                "reason",
                "Release day",
                "expiresAt",
                TestServer.now().plusSeconds(600).toString());
        owner.mutate(
                "waiverGrant",
                Map.of(
                        "id",
                        bo.mutate("waiverRequest", request, "waiver { id }")
                                .findValue("id")
                                .asString()));
        String cases = simulate("").get("testCases").asString();
        assertThat(cases).contains("Release day");
        assertThat(test(cases)).isEqualTo("1 passed, 0 failed");
    }

    @Test
    void anExportTakesMoreThanReadingTheMergeRequest() {
        change(Map.of());
        String query = "{ project(fullPath: \"acme/shop\") { mergeRequest(iid: \"1\") { simulation { testCases } } } }";

        assertThat(owner.token(Map.of("permissions", List.of("READ_PROJECT", "READ_MERGE_REQUEST")))
                        .query(query)
                        .findValue("testCases")
                        .isNull())
                .isTrue();
        assertThat(bo.query(query).findValue("testCases").asString())
                .startsWith("# No case for \"security/policies\", which is error");
    }
}
