package dev.countersign.policies;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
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

/** Whoever runs a project cannot get it out from under a policy that is linked above it. */
class LooseningTest extends GovernedProject {
    private static final String ASK = "Ask an owner of acme";

    private Api projectOwner;

    @BeforeEach
    void giveTheProjectAnOwner() {
        projectOwner = tenant.member("di", SHOP, "owner");
    }

    private JsonNode push(String branch, String username, String kind) {
        return owner.query(
                        "{ project(fullPath: \"acme/shop\") { pushCheck(branch: \"%s\", username: \"%s\", kind: %s) { allowed reasons } } }"
                                .formatted(branch, username, kind))
                .at("/project/pushCheck");
    }

    @Test
    void movingOutOfTheGroupNeedsAuthorityAtTheLink() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.group("elsewhere");
        tenant.addMember("di", "elsewhere", "owner");
        Map<String, ?> transfer = Map.of("fullPath", SHOP, "groupPath", "elsewhere");

        assertThat(projectOwner.refusal("projectTransfer", transfer))
                .startsWith("BLOCKED_BY_POLICY")
                .contains(ASK);
        assertThat(projectOwner.isDenied("securityPolicyProjectUnassign", Map.of("fullPath", "acme")))
                .isTrue();
        tenant.addMember("di", "acme", "owner");
        projectOwner.mutate("projectTransfer", transfer);
    }

    @Test
    void deletingAProjectNeedsAuthorityAndItsSuccessorIsBoundByName() {
        policies(policy("gate", ANY_CHANGE, APPSEC, "policy_scope: {projects: {including: [{full_path: acme/shop}]}}"));
        assertThat(projectOwner.refusal("projectDelete", Map.of("fullPath", SHOP)))
                .contains(ASK);

        owner.mutate("projectDelete", Map.of("fullPath", SHOP));
        tenant.project(SHOP);
        tenant.protect(SHOP, "main");
        tenant.report(SHOP, 1, "bo", "c1");

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void leavingAScopeNeedsAuthorityAtTheLink() {
        tenant.label(SHOP, tenant.framework("acme", "PCI"));
        policies(
                policy(
                        "gate",
                        ANY_CHANGE,
                        APPSEC,
                        "policy_scope: {compliance_frameworks: [{id: 1}], projects: {excluding: [{type: archived}, {full_path: acme/sandbox}]}}"));

        assertThat(projectOwner.refusal(
                        "projectUpdateComplianceFrameworks",
                        Map.of("projectId", tenant.projectId(SHOP), "complianceFrameworkIds", List.of())))
                .contains(ASK);
        assertThat(projectOwner.refusal("projectUpdate", Map.of("fullPath", SHOP, "archived", true)))
                .contains(ASK);
        assertThat(projectOwner.refusal("projectUpdate", Map.of("fullPath", SHOP, "path", "sandbox")))
                .contains(ASK);
    }

    @Test
    void unprotectingACoveredBranchNeedsAuthorityAtTheLink() {
        policies(policy("gate", "{type: any_merge_request, branches: [main, 'release/*'], commits: any}", APPSEC));
        String stable = tenant.protect(SHOP, "*-stable");
        String uncovered = tenant.protect(SHOP, "docs/*");

        assertThat(projectOwner.refusal("branchRuleDelete", Map.of("id", mainRule)))
                .contains(ASK);
        assertThat(projectOwner.refusal("branchRuleUpdate", Map.of("id", mainRule, "name", "mane")))
                .contains(ASK);
        assertThat(projectOwner.refusal("branchRuleDelete", Map.of("id", stable)))
                .as("it protects release/1-stable")
                .contains(ASK);
        assertThat(projectOwner.refusal("projectUpdate", Map.of("fullPath", SHOP, "defaultBranch", "next")))
                .contains(ASK);
        projectOwner.mutate("branchRuleDelete", Map.of("id", uncovered));
        owner.mutate("branchRuleDelete", Map.of("id", mainRule));
    }

    @Test
    void branchSettingsBindOwnersToo() {
        String groupRule = owner.mutate(
                        "branchRuleCreate", Map.of("groupPath", "acme", "name", "release/*"), "branchRule { id }")
                .findValue("id")
                .asString();
        policies(policy(
                "locked",
                ANY_CHANGE,
                APPSEC,
                "approval_settings: {block_branch_modification: true, prevent_pushing_and_force_pushing: true}"));

        assertThat(List.of(
                        owner.refusal("branchRuleDelete", Map.of("id", mainRule)),
                        owner.refusal("branchRuleDelete", Map.of("id", groupRule)),
                        owner.refusal(
                                "branchRuleUpdate",
                                Map.of(
                                        "id",
                                        mainRule,
                                        "name",
                                        "main",
                                        "branchProtection",
                                        Map.of("allowForcePush", true))),
                        owner.refusal("projectUpdate", Map.of("fullPath", SHOP, "defaultBranch", "next")),
                        push("main", "root", "PUSH").at("/reasons/0").asString(),
                        push("refs/heads/release/1/x", "di", "FORCE_PUSH")
                                .at("/reasons/0")
                                .asString(),
                        push("main", "root", "DELETE").at("/reasons/0").asString()))
                .allSatisfy(refusal -> assertThat(refusal).contains("The policy \"locked\" forbids"));
        assertThat(push("topic", "bo", "FORCE_PUSH").get("allowed").asBoolean()).isTrue();
    }

    @Test
    void withoutSuchSettingsAPushFollowsRolesAndBranchRules() {
        policies(policy("gate", ANY_CHANGE, APPSEC));

        assertThat(push("main", "di", "PUSH").get("allowed").asBoolean()).isTrue();
        assertThat(push("main", "bo", "PUSH").at("/reasons/0").asString()).contains("maintainer");
        assertThat(push("main", "di", "FORCE_PUSH").at("/reasons/0").asString()).contains("force-pushed");
        assertThat(push("main", "di", "DELETE").at("/reasons/0").asString()).contains("deleted");
        assertThat(push("topic", "ana", "PUSH").at("/reasons/0").asString()).contains("no role");
        assertThat(push("topic", "nobody", "PUSH").get("allowed").asBoolean()).isFalse();

        owner.mutate(
                "branchRuleUpdate",
                Map.of("id", mainRule, "name", "main", "branchProtection", Map.of("allowForcePush", true)));
        assertThat(push("main", "di", "FORCE_PUSH").get("allowed").asBoolean()).isTrue();
    }

    @Test
    void aLinkedPolicyProjectIsKeptSafe() {
        Api maintainer = tenant.member("ed", POLICIES, "maintainer");
        JsonNode rule = maintainer
                .query("{ project(fullPath: \"security/policies\") { branchRules { nodes { id name sourcePath } } } }")
                .findValue("nodes")
                .get(0);

        assertThat(rule.get("name").asString()).isEqualTo("main");
        assertThat(owner.refusal("branchRuleDelete", Map.of("id", rule.get("id").asString())))
                .contains("stays protected");
        assertThat(owner.refusal("projectDelete", Map.of("fullPath", POLICIES))).contains("Unlink it");
        assertThat(maintainer.isDenied(
                        "policyFileUpdate",
                        Map.of("projectPath", POLICIES, "path", Tenant.POLICY_PATH, "content", Samples.file())))
                .isTrue();
    }

    @Test
    void aLinkWhosePolicyProjectHasNoFileYetTakesTheSameAuthority() {
        assertThat(List.of(
                        projectOwner.refusal("branchRuleDelete", Map.of("id", mainRule)),
                        projectOwner.refusal("projectUpdate", Map.of("fullPath", SHOP, "defaultBranch", "next")),
                        projectOwner.refusal("projectDelete", Map.of("fullPath", SHOP))))
                .allSatisfy(refusal -> assertThat(refusal).contains(ASK));
    }

    @Test
    void aFrameworkThatIsMadeAnewTakesItsPredecessorsPlace() {
        JsonNode first = tenant.framework("acme", "SOX");
        policies(policy("gate", ANY_CHANGE, APPSEC, "policy_scope: {compliance_frameworks: [{name: SOX}]}"));
        owner.mutate("destroyComplianceFramework", Map.of("id", first.get("id").asString()));
        tenant.label(SHOP, tenant.framework("acme", "SOX"));
        change(Map.of());

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }
}
