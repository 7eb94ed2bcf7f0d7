package dev.countersign.decisions;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ApprovalsTest extends GovernedProject {
    @BeforeEach
    void openAMergeRequest() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
    }

    private boolean allowed(String sha) {
        return tenant.mergeCheck(SHOP, 1, sha).get("allowed").asBoolean();
    }

    @Test
    void onlyAnEligibleApprovalOpensTheGate() {
        cy.mutate("mergeRequestApprove", approval(1, "c1"));

        JsonNode blocked = tenant.decided(SHOP, 1);
        assertThat(blocked.at("/decision/status").asString()).isEqualTo("PENDING");
        assertThat(blocked.get("approvalsLeft").asInt()).isEqualTo(1);
        assertThat(blocked.at("/policyViolations/anyMergeRequest").toString())
                .isEqualTo("[{\"name\":\"gate\",\"commits\":true}]");
        assertThat(Api.each(blocked.at("/approvalState/rules/0/eligibleApprovers"), "/username"))
                .containsExactly("ana");
        assertThat(Api.each(blocked.at("/approvalState/rules/0/discardedApprovals/nodes"), "/username"))
                .containsExactly("cy");
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasons/0").asString())
                .startsWith("gate: ")
                .contains("1 approval from ana");

        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(allowed("c1")).isTrue();
        JsonNode approved = tenant.decided(SHOP, 1);
        assertThat(approved.at("/decision/status").asString()).isEqualTo("APPROVED");
        assertThat(Api.each(approved.at("/approvalState/rules/0/approvedBy/nodes"), "/username"))
                .containsExactly("ana");
        assertThat(approved.at("/policyViolations/violationsCount").asInt())
                .as("the violation stays on record")
                .isEqualTo(1);

        ana.mutate("mergeRequestUnapprove", Map.of("projectPath", SHOP, "iid", "1"));
        assertThat(allowed("c1")).isFalse();
    }

    @Test
    void someoneWithNeitherRoleNorPlaceInThePoolCannotApprove() {
        assertThat(tenant.user("eve").isDenied("mergeRequestApprove", approval(1, "c1")))
                .isTrue();
    }

    @Test
    void leavingTheApproversGroupTakesTheApprovalAway() {
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        owner.mutate("memberRemove", Map.of("fullPath", "acme/appsec", "username", "ana"));

        assertThat(allowed("c1")).isFalse();
        assertThat(Api.each(tenant.decided(SHOP, 1).at("/policyViolations/errors"), "/error"))
                .containsExactly("INVALID_APPROVERS");
    }

    @Test
    void workersRedecideWhenAnApproverJoinsAPolicyChangesOrABranchIsUnprotected() {
        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        tenant.addMember("cy", "acme/appsec", "guest");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        policies(policy("gate", ANY_CHANGE, "user_approvers: [bo]"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        owner.mutate("branchRuleDelete", Map.of("id", mainRule));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");
    }

    @Test
    void everyLayerHasToPass() {
        tenant.project("security/own");
        tenant.writePolicy(
                "security/own",
                Samples.file(policy(
                        "peer review",
                        ANY_CHANGE,
                        "role_approvers: [developer]",
                        "approval_settings: {prevent_approval_by_author: true}")));
        tenant.link(SHOP, "security/own");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        bo.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(allowed("c1")).isFalse();

        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(allowed("c1")).isTrue();
    }

    @Test
    void aLinkWithNoValidFileIsAnErrorUntilThereIsOne() {
        tenant.project("security/empty");
        tenant.link("acme", "security/empty");

        JsonNode undecidable = tenant.decided(SHOP, 1);
        assertThat(undecidable.at("/decision/status").asString()).isEqualTo("ERROR");
        assertThat(undecidable.at("/policyViolations/errors/0/message").asString())
                .contains("security/empty has no " + Tenant.POLICY_PATH);
        assertThat(allowed("c1")).isFalse();

        tenant.writePolicy("security/empty", Samples.file());
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");
    }

    @Test
    void anApprovalAndACheckAreForOneCommitAndOneTarget() {
        policies(policy("gate", ANY_CHANGE, APPSEC, "approval_settings: {remove_approvals_with_new_commit: true}"));
        tenant.protect(SHOP, "release");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c0").at("/reasonDetails/0/code").asString())
                .isEqualTo("SHA_MISMATCH");
        assertThat(tenant.read(SHOP, 1, "mergeCheck(sha: \"c1\", targetBranch: \"release\") { allowed }")
                        .findValue("allowed")
                        .asBoolean())
                .isFalse();

        change(Map.of("targetBranch", "release"));
        assertThat(allowed("c1")).isFalse();

        tenant.report(SHOP, 1, "bo", "c2");
        assertThat(allowed("c2")).isFalse();
        assertThat(ana.refusal("mergeRequestApprove", approval(1, "c1")))
                .startsWith("CONFLICT")
                .contains("now c2");
    }

    @Test
    void anApprovalOutlivesARebaseOnlyIfTheDiffIsTheSame() {
        policies(policy("gate", ANY_CHANGE, APPSEC, "approval_settings: {remove_approvals_with_new_commit: true}"));
        change(Map.of("patchId", "diff-1"));
        ana.mutate("mergeRequestApprove", approval(1, "c1"));

        change(Map.of("headSha", "c2", "baseSha", "base2", "patchId", "diff-1"));
        assertThat(allowed("c2")).isTrue();
        change(Map.of("headSha", "c3", "patchId", "diff-2"));
        assertThat(allowed("c3")).isFalse();
        change(Map.of("headSha", "c4"));
        assertThat(allowed("c4")).isFalse();
    }

    @Test
    void aWarningIsDismissedAndAPolicyBypassedOnlyByThoseItAllowsAndForOneHead() {
        policies(
                policy("warning", ANY_CHANGE, APPSEC, "enforcement_type: warn"),
                policy("gate", ANY_CHANGE, APPSEC, "bypass_settings: {users: [{id: 4}]}"));
        tenant.decided(SHOP, 1);
        Map<String, String> ids = tenant.read(SHOP, 1, "decision { policies { nodes { id name } } }")
                .findValue("nodes")
                .valueStream()
                .collect(toMap(
                        node -> node.get("name").asString(),
                        node -> node.get("id").asString()));
        Map<String, ?> bypass = Map.of(
                "projectPath", SHOP, "iid", "1", "securityPolicyIds", List.of(ids.get("gate")), "reason", "Outage");

        bo.mutate(
                "dismissPolicyViolations",
                Map.of(
                        "projectPath",
                        SHOP,
                        "iid",
                        "1",
                        "securityPolicyIds",
                        List.of(ids.get("warning")),
                        "dismissalTypes",
                        List.of("OTHER"),
                        "comment",
                        "Seen"));
        assertThat(bo.refusal("mergeRequestBypassSecurityPolicy", bypass)).startsWith("NOT_ALLOWED");
        assertThat(Api.texts(tenant.mergeCheck(SHOP, 1, "c1").get("reasons")))
                .singleElement()
                .asString()
                .startsWith("gate: ");

        cy.mutate("mergeRequestBypassSecurityPolicy", bypass);
        assertThat(allowed("c1")).isTrue();
        assertThat(tenant.decided(SHOP, 1).findValuesAsString("summary").toString())
                .contains("bypassed by cy", "Outage");

        tenant.report(SHOP, 1, "bo", "c2");
        assertThat(tenant.mergeCheck(SHOP, 1, "c2").get("reasons")).hasSize(2);
    }

    @Test
    void theAuthorAndACommitsFactsCannotBeRewritten() {
        assertThat(owner.refusal("mergeRequestUpsert", Tenant.mergeRequest(SHOP, 1, "cy", "c2")))
                .contains("author", "It is bo");

        tenant.report(SHOP, 1, "bo", "c2");
        Map<String, Object> forged = Tenant.mergeRequest(SHOP, 1, "bo", "c1");
        forged.put(
                "commits", List.of(Map.of("sha", "c1", "parents", List.of("base"), "author", "cy", "committer", "cy")));
        assertThat(owner.refusal("mergeRequestUpsert", forged)).contains("c1 was reported before");
        assertThat(bo.isDenied("mergeRequestUpsert", Tenant.mergeRequest(SHOP, 1, "bo", "c3")))
                .isTrue();
    }

    @Test
    void commitsThatWereNotReportedAreNotTakenForSigned() {
        policies(policy("signed", ANY_CHANGE.replace("commits: any", "commits: unsigned"), APPSEC));
        Map<String, Object> input = Tenant.mergeRequest(SHOP, 1, "bo", "c2");
        input.put(
                "commits",
                List.of(Map.of("sha", "c2", "signature", Map.of("type", "gpg", "valid", true, "signer", "bo"))));
        owner.mutate("mergeRequestUpsert", input);
        assertThat(allowed("c2")).isTrue();

        input.remove("commits");
        input.put("headSha", "c3");
        owner.mutate("mergeRequestUpsert", input);
        assertThat(allowed("c3")).isFalse();
        assertThat(Api.each(tenant.decided(SHOP, 1).at("/policyViolations/errors"), "/error"))
                .containsExactly("FACTS_UNKNOWN");
    }

    @Test
    void aMergedRequestKeepsItsDecisionAndCannotChange() {
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        change(Map.of("state", "MERGED"));
        policies(policy("gate", ANY_CHANGE, "user_approvers: [cy]"));

        assertThat(tenant.mergeCheck(SHOP, 1, "c1").at("/reasonDetails/0/code").asString())
                .isEqualTo("NOT_OPEN");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(owner.refusal("mergeRequestUpsert", Tenant.mergeRequest(SHOP, 1, "bo", "c2")))
                .contains("has been merged");
    }

    @Test
    void aGroupListsItsBlockedMergeRequestsToThoseWhoMayReadThem() {
        tenant.project("acme/docs");
        tenant.protect("acme/docs", "main");
        tenant.report("acme/docs", 1, "bo", "d1");
        tenant.report(SHOP, 2, "bo", "c2");
        ana.mutate("mergeRequestApprove", approval(2, "c2"));
        tenant.decided(SHOP, 2);
        Api reader = tenant.member("ed", "acme", "guest");
        tenant.addMember("ed", "acme/docs", "reporter");
        String blocked = """
                { group(fullPath: "acme") { mergeRequests(state: OPENED, decisionStatus: [PENDING, ERROR]) { count nodes { project { fullPath } author { username } } } } }""";

        assertThat(owner.query(blocked).findValuesAsString("fullPath")).containsExactly(SHOP, "acme/docs");
        assertThat(reader.query(blocked).findValuesAsString("fullPath")).containsExactly("acme/docs");
        assertThat(reader.query(blocked).findValue("count").asInt()).isEqualTo(1);
    }
}
