package dev.countersign.access;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** What takes a role's permission away, and how that is explained. */
class PreventionsTest extends GovernedProject {
    private static JsonNode explain(Api api, String arguments) {
        return api.query("{ explainPermission(" + arguments
                        + ") { allowed grantedBy { role sourcePath } obstacles { code message } } }")
                .get("explainPermission");
    }

    private static List<String> obstacles(Api api, String arguments) {
        return Api.each(explain(api, arguments).get("obstacles"), "/code");
    }

    @Test
    void anExplanationNamesTheRolesThatGrantOrThatWould() {
        assertThat(explain(bo, "permission: PUSH_CODE, fullPath: \"acme/shop\"").toString())
                .isEqualTo(
                        "{\"allowed\":true,\"grantedBy\":[{\"role\":\"developer\",\"sourcePath\":\"acme\"}],\"obstacles\":[]}");
        assertThat(explain(bo, "permission: DELETE_PROJECT, fullPath: \"acme/shop\"")
                        .at("/obstacles/0/message")
                        .asString())
                .contains("No role of bo grants delete_project", "owner, organization_owner");
        assertThat(explain(bo, "permission: READ_PROJECT, fullPath: \"security/policies\""))
                .as("hidden looks like missing")
                .isEqualTo(explain(bo, "permission: READ_PROJECT, fullPath: \"security/none\""));
        assertThat(explain(bo, "permission: PUSH_CODE, username: \"cy\"").isNull())
                .isTrue();
        assertThat(obstacles(owner, "permission: PUSH_CODE, fullPath: \"acme/shop\", username: \"ana\""))
                .containsExactly("NO_ROLE");
    }

    @Test
    void anArchivedProjectIsReadOnlyUntilItIsUnarchived() {
        tenant.report(SHOP, 1, "bo", "c1");
        owner.mutate("projectUpdate", Map.of("fullPath", SHOP, "archived", true));

        assertThat(cy.refusal("mergeRequestApprove", approval(1, "c1")))
                .startsWith("NOT_ALLOWED")
                .contains("archived");
        assertThat(owner.refusal("branchRuleDelete", Map.of("id", mainRule))).contains("archived");
        assertThat(bo.upload("project=acme/shop&sha=c1", Samples.sast()).error())
                .contains("archived");
        assertThat(obstacles(bo, "permission: PUSH_CODE, fullPath: \"acme/shop\""))
                .containsExactly("ARCHIVED_PROJECT");
        assertThat(Api.texts(tenant.read(SHOP, 1, "userPermissions").get("userPermissions")))
                .containsExactly("READ_MERGE_REQUEST");

        owner.mutate("projectUpdate", Map.of("fullPath", SHOP, "archived", false));
        cy.mutate("mergeRequestApprove", approval(1, "c1"));
    }

    @Test
    void aPolicysLockTakesThePermissionFromOwnersToo() {
        policies(policy("locked", ANY_CHANGE, APPSEC, "approval_settings: {block_branch_modification: true}"));

        JsonNode rule = owner.query("""
                { project(fullPath: "acme/shop") { branchRules { nodes {
                    userPermissions explainPermission(permission: UNPROTECT_BRANCH) { obstacles { code message } } } } } }""");

        assertThat(Api.texts(rule.findValue("userPermissions")))
                .containsExactly("READ_BRANCH_RULE", "MANAGE_BRANCH_RULE");
        assertThat(rule.findValue("message").asString()).contains("The policy \"locked\" forbids");
        assertThat(obstacles(owner, "permission: CHANGE_DEFAULT_BRANCH, fullPath: \"acme/shop\""))
                .containsExactly("POLICY_LOCK");
        assertThat(obstacles(owner, "permission: DELETE_PROJECT, fullPath: \"security/policies\""))
                .containsExactly("POLICY_LOCK");
    }

    @Test
    void beingAnEligibleApproverEnablesApprovingAndNothingElse() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");

        assertThat(ana.mutate("mergeRequestApprove", approval(1, "c1"), "mergeRequest { title }")
                        .get("mergeRequest")
                        .isNull())
                .isTrue();
        assertThat(tenant.read(
                                SHOP,
                                1,
                                "explainPermission(permission: APPROVE_MERGE_REQUEST, username: \"ana\") { grantedBy { role } }")
                        .findValuesAsString("role"))
                .containsExactly("organization_member");
    }

    @Test
    void aCustomRoleAddsToItsBaseAndCountsWhereAPolicyNamesItsNumber() {
        owner.mutate(
                "customRoleCreate",
                Map.of(
                        "name",
                        "Release manager",
                        "baseRole",
                        "reporter",
                        "permissions",
                        List.of("MANAGE_MEMBER"),
                        "number",
                        77));
        Api di = tenant.member("di", SHOP, "release MANAGER");
        policies(policy("gate", ANY_CHANGE, "role_approvers: [77]"));
        tenant.report(SHOP, 1, "bo", "c1");

        di.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(Api.texts(bo.query("{ role(name: \"release manager\") { permissions } }")
                        .findValue("permissions")))
                .contains("MANAGE_MEMBER", "READ_MERGE_REQUEST")
                .doesNotContain("PUSH_CODE");
        di.mutate("memberAdd", Map.of("fullPath", SHOP, "username", "ana", "role", "reporter"));
        assertThat(di.refusal("memberUpdate", Map.of("fullPath", SHOP, "username", "ana", "role", "developer")))
                .startsWith("NOT_ALLOWED")
                .contains("push_code");
        assertThat(owner.refusal("customRoleDelete", Map.of("name", "Release manager")))
                .contains("still has");

        owner.mutate("customRoleUpdate", Map.of("name", "Release manager", "permissions", List.of()));
        assertThat(di.isDenied("memberRemove", Map.of("fullPath", SHOP, "username", "ana")))
                .isTrue();
    }

    @Test
    void aCustomRoleCannotReachBeyondAGroupOrBeGivenBySomeoneWithLess() {
        assertThat(owner.refusal("customRoleCreate", Map.of("name", "x", "permissions", List.of("MANAGE_USER"))))
                .contains("manage_user");
        assertThat(owner.refusal("customRoleCreate", Map.of("name", "Owner", "permissions", List.of())))
                .startsWith("ALREADY_EXISTS");
        owner.mutate("customRoleCreate", Map.of("name", "linker", "permissions", List.of("LINK_POLICY_PROJECT")));

        assertThat(tenant.member("di", SHOP, "maintainer")
                        .refusal("memberUpdate", Map.of("fullPath", SHOP, "username", "di", "role", "linker")))
                .contains("link_policy_project");
    }

    @Test
    void theLastOwnerOfAGroupCannotLeaveIt() {
        Api di = tenant.member("di", "acme", "owner");
        Map<String, ?> leaving = Map.of("fullPath", "acme", "username", "di");

        assertThat(di.refusal("memberRemove", leaving)).contains("no owner");
        di.mutate("memberUpdate", Map.of("fullPath", "acme", "username", "bo", "role", "owner"));
        di.mutate("memberRemove", leaving);
    }

    @Test
    void aCustomRoleThatAPolicyNamesIsGivenOnlyWithAuthorityAtItsLink() {
        owner.mutate("customRoleCreate", Map.of("name", "officer", "permissions", List.of(), "number", 5));
        policies(policy("gate", ANY_CHANGE, APPSEC, "bypass_settings: {custom_roles: [{id: 5}]}"));
        Map<String, ?> appointing = Map.of("fullPath", SHOP, "username", "bo", "role", "officer");

        assertThat(tenant.member("di", SHOP, "maintainer").refusal("memberAdd", appointing))
                .contains("Ask an owner of acme");

        owner.mutate("memberAdd", appointing);
        assertThat(tenant.audit()).endsWith("member.add", "bypass_pool.enlarge");
    }
}
