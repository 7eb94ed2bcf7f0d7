package dev.countersign.policies;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.Ids;
import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Manual;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class RolloutTest extends GovernedProject {
    private static final String GATE = Samples.policy("gate", Samples.ANY_CHANGE, APPSEC);

    private void observe() {
        owner.mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "OBSERVE"));
    }

    private boolean mayMerge(String project) {
        return tenant.mergeCheck(project, 1, "c1").get("allowed").asBoolean();
    }

    private JsonNode acme(String selection) {
        return owner.query("{ group(fullPath: \"acme\") { " + selection + " } }")
                .get("group");
    }

    @Test
    void anObservedPolicyIsDecidedAndCountedAndHoldsNothingBack() {
        policies(
                GATE
                        + "    approval_settings: {prevent_pushing_and_force_pushing: true, block_branch_modification: true}\n");
        change(Map.of());
        assertThat(mayMerge(SHOP)).isFalse();
        observe();
        assertThat(mayMerge(SHOP)).isTrue();
        assertThat(outcomes()).containsExactly("gate PENDING");

        change(Map.of("state", "MERGED"));
        assertThat(acme("observedMerges { count } gateBypasses { count }").findValuesAsString("count"))
                .containsExactly("1", "0");
        assertThat(acme("observedMerges(since: \"2100-01-01T00:00:00Z\") { count }")
                        .findValue("count")
                        .asInt())
                .isZero();
        assertThat(Export.of(owner, "group=acme").verify().output()).contains("1  observed merge");
        owner.mutate("branchRuleDelete", Map.of("id", mainRule));
    }

    @Test
    void onlySomeoneWithAuthorityAtTheLinkSaysWhereItIsEnforced() {
        policies(GATE);
        observe();
        tenant.group("acme/pay");
        tenant.project("acme/pay/api");
        tenant.protect("acme/pay/api", "main");
        tenant.report("acme/pay/api", 1, "bo", "c1");
        change(Map.of());
        Api local = tenant.member("local", "acme/pay", "owner");
        tenant.addMember("local", "acme", "maintainer");

        owner.mutate("policyLinkEnforce", Map.of("fullPath", "acme", "targetPath", "acme/pay"));
        assertThat(List.of(mayMerge("acme/pay/api"), mayMerge(SHOP))).containsExactly(false, true);
        assertThat(local.isDenied(
                        "policyLinkEnforce", Map.of("fullPath", "acme", "targetPath", "acme/pay", "enforced", false)))
                .isTrue();
        assertThat(local.refusal("projectTransfer", Map.of("fullPath", "acme/pay/api", "groupPath", "acme")))
                .contains("linked to acme");
        assertThat(owner.refusal("policyLinkEnforce", Map.of("fullPath", "acme", "targetPath", POLICIES)))
                .isNotEmpty();

        JsonNode pci = tenant.framework("acme", "PCI");
        owner.mutate("policyLinkEnforce", Map.of("fullPath", "acme", "framework", "PCI"));
        assertThat(mayMerge(SHOP)).isTrue();
        tenant.label(SHOP, pci);
        assertThat(mayMerge(SHOP)).isFalse();

        owner.mutate("policyLinkEnforce", Map.of("fullPath", "acme", "targetPath", "acme/pay", "enforced", false));
        assertThat(mayMerge("acme/pay/api")).isTrue();
        owner.mutate("policyLinkSetMode", Map.of("fullPath", "acme", "mode", "ENFORCE"));
        assertThat(mayMerge("acme/pay/api")).isFalse();
    }

    @Test
    void observingBelowDoesNotLoosenALinkAbove() {
        policies(GATE);
        change(Map.of());
        owner.mutate(
                "securityPolicyProjectAssign",
                Map.of("fullPath", SHOP, "securityPolicyProjectId", tenant.projectId(POLICIES), "mode", "OBSERVE"));
        assertThat(mayMerge(SHOP)).isFalse();
    }

    @Test
    void anObservedPolicysSettingsVoidNoApprovalOfAnEnforcedOne() {
        policies(GATE + "    approval_settings: {prevent_approval_by_author: true}\n");
        observe();
        tenant.project("security/own");
        tenant.writePolicy(
                "security/own",
                Samples.file(Samples.policy(
                        "own",
                        Samples.ANY_CHANGE,
                        "user_approvers: [bo]",
                        "approval_settings: {prevent_approval_by_author: false}")));
        tenant.link(SHOP, "security/own");
        change(Map.of());
        assertThat(mayMerge(SHOP)).isFalse();
        bo.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(mayMerge(SHOP)).isTrue();
    }

    @Test
    void aBotIsExemptFromAnyMergeRequestRulesOfTheLinksThatNameItAndFromNoScanRule() {
        tenant.member("renovate", "acme", "developer");
        policies(GATE, Samples.policy("scan", Samples.NEW_CRITICAL, APPSEC));
        owner.uploadOk(SHOP, "base", Samples.sast(), "branch=main");
        owner.uploadOk(SHOP, "c1", Samples.sast("New"));
        change(Map.of("author", "renovate", "solePusher", "renovate"));
        owner.mutate("linkAccountsAssign", Map.of("fullPath", SHOP, "exemptBots", List.of("renovate")));
        assertThat(outcomes()).containsExactlyInAnyOrder("gate PENDING", "scan PENDING");

        owner.mutate("linkAccountsAssign", Map.of("fullPath", "acme", "exemptBots", List.of("renovate")));
        assertThat(outcomes()).contains("scan PENDING").doesNotContain("gate PENDING");

        change(Map.of("author", "renovate", "headSha", "c2"));
        assertThat(outcomes()).contains("gate PENDING");
        change(Map.of("author", "renovate", "headSha", "c3", "solePusher", "bo"));
        assertThat(outcomes()).contains("gate PENDING");
    }

    @Test
    void theManualsOperationsWork() throws IOException {
        policies(GATE);
        observe();
        List.of("renovate", "oncall").forEach(tenant::user);
        for (String page : List.of("rollout.md", "from-policy-bot.md", "from-gitlab-ultimate.md")) {
            for (String operation : Manual.examples(page, "graphql")) {
                assertThat(owner.query(operation).findValues("errors"))
                        .as(operation)
                        .allMatch(JsonNode::isEmpty);
            }
        }
        assertThat(acme("linkAccounts { exemptBots breakGlassAccounts }").toString())
                .contains("renovate", "oncall");
    }

    @Test
    void coverageListsWhatWouldBlockNeedlessly() {
        policies(GATE.replace("approvals_required: 1", "approvals_required: 2"));
        String gaps = "coverageGaps { nodes { projectPath kind message } }";
        assertThat(acme(gaps).findValuesAsString("kind")).containsExactly("NO_BASELINE", "TOO_FEW_APPROVERS");
        assertThat(acme(gaps).toString()).contains("asks for 2 approvals, and has 1 approver here");

        owner.uploadOk(SHOP, "base", Samples.sast(), "branch=main");
        tenant.addMember("cy", "acme/appsec", "developer");
        assertThat(acme(gaps).findValue("nodes")).isEmpty();
    }

    @Test
    void whatABreakGlassAccountMergedIsReviewedOnceAndBySomeoneElse() {
        policies(GATE);
        change(Map.of());
        change(Map.of("state", "MERGED"));
        Map<String, String> review = Map.of(
                "id", acme("gateBypasses { nodes { id } }").findValue("id").asString(), "comment", "Fine");
        assertThat(owner.refusal("gateBypassReview", review)).contains("Only what a break-glass account did");

        Api oncall = tenant.member("oncall", "acme", "owner");
        tenant.inDatabase(tx -> tx.sql()
                .execute(
                        "insert into gate_bypasses (id, project_id, kind, branch, sha, user_id, permitted, break_glass, reason, detected_at)"
                                + " select ?, project_id, kind, branch, sha, (select id from users where username = 'oncall'), false, true, reason, now() from gate_bypasses",
                        Ids.next()));
        Map<String, String> broken = Map.of(
                "id",
                acme("gateBypasses(awaitingReview: true) { nodes { id } }")
                        .findValue("id")
                        .asString(),
                "comment",
                "Fine");
        assertThat(oncall.refusal("gateBypassReview", broken)).contains("other than the one who did it");
        assertThat(tenant.member("local", SHOP, "owner").refusal("gateBypassReview", broken))
                .contains("linked to acme");
        owner.mutate("gateBypassReview", broken);
        assertThat(owner.refusal("gateBypassReview", broken)).contains("already");
    }

    @Test
    void anObservedPolicyBotFileDoesNotKeepABranchProtected() {
        owner.mutate(
                "policyFileUpdate",
                RegoFiles.file(POLICIES, "a.policy.yml", "{policy: {approval: [a]}, approval_rules: [{name: a}]}"));
        Api local = tenant.member("local", SHOP, "owner");
        assertThat(local.refusal("branchRuleDelete", Map.of("id", mainRule))).contains("Ask an owner of acme");

        observe();

        local.mutate("branchRuleDelete", Map.of("id", mainRule));
    }

    @Test
    void enforcementThatIsHeldUnderALinkWithoutPoliciesIsListedAndTakesAuthorityThere() {
        observe();
        owner.mutate("policyLinkEnforce", Map.of("fullPath", "acme", "targetPath", SHOP));
        tenant.inDatabase(tx -> tx.sql().execute("update enforced_projects set held = true"));

        assertThat(owner.query("{ project(fullPath: \"acme/shop\") { heldPolicies { nodes { policyName } } } }")
                        .findValuesAsString("policyName"))
                .containsExactly(POLICIES);
        assertThat(tenant.member("local", SHOP, "owner").refusal("heldPoliciesRelease", Map.of("projectPath", SHOP)))
                .contains("Ask an owner of acme");
    }
}
