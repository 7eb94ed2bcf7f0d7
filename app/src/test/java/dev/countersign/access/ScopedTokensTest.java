package dev.countersign.access;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ScopedTokensTest extends GovernedProject {
    private static final Map<String, ?> WHO_AM_I = Map.of("query", "{ currentUser { username } }");

    private Api serviceAccount(String role, String... permissions) {
        owner.mutate("serviceAccountCreate", Map.of("username", "ci"));
        tenant.addMember("ci", "acme", role);
        tenant.addMember("ci", "security", role);
        return owner.token(
                permissions.length == 0
                        ? Map.of("username", "ci")
                        : Map.of("username", "ci", "permissions", List.of(permissions), "fullPath", "acme"));
    }

    @Test
    void aCiTokenOnlyUploadsScansAndOnlyForItsGroup() {
        Api ci = serviceAccount("maintainer", "UPLOAD_SCAN_REPORT");

        assertThat(ci.upload("project=acme/shop&sha=c1", Samples.sast())
                        .json()
                        .get("baseline")
                        .asBoolean(true))
                .isFalse();
        ci.mutate("pipelineUpdate", Map.of("projectPath", SHOP, "sha", "c1", "status", "SUCCESS"));
        assertThat(ci.upload("project=security/policies&sha=c1", Samples.sast()).status())
                .isEqualTo(404);
        assertThat(ci.graphql(Map.of("query", "{ project(fullPath: \"acme/shop\") { id } }"))
                        .error())
                .isEqualTo("This token's scope does not include read_project.");
        assertThat(ci.attempt("accessTokenCreate", Map.of("name", "more"), "").error())
                .contains("manage_access_token");

        JsonNode listed = owner.query(
                "{ user(username: \"ci\") { accessTokens { nodes { permissions fullPath issuedBy { username } lastUsedAt } } } }");
        assertThat(listed.toString()).contains("[\"UPLOAD_SCAN_REPORT\"]", "\"acme\"", "\"root\"");
        assertThat(listed.findValue("lastUsedAt").isString()).isTrue();
    }

    @Test
    void aConfinedTokenListsOnlyItsGroupAndReachesNothingOnceThatIsGone() {
        tenant.group("labs");
        Api confined = owner.token(Map.of("fullPath", "labs"));
        String groups = "{ groups { count } auditEvents { count } }";

        assertThat(confined.query(groups).toString()).isEqualTo("{\"groups\":{\"count\":1},\"auditEvents\":null}");
        assertThat(confined.isDenied("userCreate", Map.of("username", "eve"))).isTrue();
        assertThat(confined.isDenied("accessTokenCreate", Map.of("name", "wider")))
                .isTrue();

        owner.mutate("groupDelete", Map.of("fullPath", "labs"));
        tenant.group("labs");
        assertThat(confined.query(groups).at("/groups/count").asInt()).isZero();
    }

    @Test
    void aTokenHandsOnNoMoreThanItHolds() {
        Instant soon = TestServer.now().plusSeconds(3600);
        Api narrow = owner.token(Map.of(
                "permissions",
                List.of("MANAGE_ACCESS_TOKEN", "MANAGE_USER", "MANAGE_MEMBER", "LINK_USER"),
                "expiresAt",
                soon.toString()));

        assertThat(narrow.refusal("accessTokenCreate", Map.of("name", "x", "permissions", List.of("DELETE_GROUP"))))
                .contains("delete_group");
        assertThat(narrow.refusal(
                        "accessTokenCreate",
                        Map.of("name", "x", "expiresAt", soon.plusSeconds(60).toString())))
                .contains("outlasts");
        assertThat(narrow.refusal("userCreate", Map.of("username", "eve", "organizationRole", "ORGANIZATION_OWNER")))
                .startsWith("NOT_ALLOWED");
        assertThat(narrow.refusal("memberAdd", Map.of("fullPath", SHOP, "username", "ana", "role", "developer")))
                .startsWith("NOT_ALLOWED");
        assertThat(narrow.refusal("userMerge", Map.of("username", "bo", "into", "cy")))
                .startsWith("NOT_ALLOWED");
        assertThat(narrow.token(Map.of("username", "bo"))
                        .graphql(Map.of("query", "{ projects { count } }"))
                        .error())
                .contains("scope");
        assertThat(bo.refusal("accessTokenCreate", Map.of("name", "x", "permissions", List.of("DELETE_GROUP"))))
                .contains("No role of bo");
    }

    @Test
    void revokingATokenOrAMembershipTakesEffectOnTheNextRequest() {
        String shop = "{ project(fullPath: \"acme/shop\") { id } }";
        assertThat(bo.query(shop).get("project").isObject()).isTrue();

        owner.mutate("memberRemove", Map.of("fullPath", "acme", "username", "bo"));
        assertThat(bo.query(shop).get("project").isNull()).isTrue();

        String id = bo.query("{ currentUser { accessTokens { nodes { id } } } }")
                .findValue("id")
                .asString();
        owner.mutate("accessTokenRevoke", Map.of("id", id));
        assertThat(bo.graphql(WHO_AM_I).status()).isEqualTo(401);
        assertThat(bo.graphql(WHO_AM_I).status()).isEqualTo(401);
        assertThat(tenant.audit()).endsWith("access_token.revoke", "credential.refuse");
    }

    @Test
    void theOnlyOwnersOnlyTokenCannotBeRevoked() {
        String id = owner.query("{ currentUser { accessTokens { nodes { id } } } }")
                .findValue("id")
                .asString();
        owner.token(Map.of("expiresAt", TestServer.now().plusSeconds(3600).toString()));
        assertThat(owner.refusal("accessTokenRevoke", Map.of("id", id))).contains("no owner who can sign in");

        owner.token(Map.of());
        owner.mutate("accessTokenRevoke", Map.of("id", id));
    }

    @Test
    void aServiceAccountNeverCountsAsAnApprover() {
        Api ci = serviceAccount("owner");
        policies(policy("gate", ANY_CHANGE, "user_approvers: [ci], role_approvers: [owner]"));
        ci.mutate("mergeRequestUpsert", Tenant.mergeRequest(SHOP, 1, "bo", "c1"));

        assertThat(ci.attempt("mergeRequestApprove", approval(1, "c1"), "").error())
                .contains("service account");
        assertThat(tenant.decided(SHOP, 1)
                        .at("/policyViolations/errors/0/message")
                        .asString())
                .contains("nobody can approve", "ci is a service account");
    }

    @Test
    void anApprovalWithATokenThatSomeoneElseIssuedIsMarkedAndCannotBeLaundered() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");

        ana.token(Map.of()).mutate("mergeRequestApprove", approval(1, "c1"));

        assertThat(tenant.decided(SHOP, 1).findValue("summary").asString())
                .contains("approved by ana (with a token that root issued)");
        assertThat(tenant.read(SHOP, 1, """
                        reviews { nodes { freshLogin tokenIssuedBy { username } } }
                        approvalState { rules { delegatedApprovals { nodes { username tokenIssuedBy } } } }""").findValues("nodes").toString())
                .isEqualTo(
                        "[[{\"freshLogin\":false,\"tokenIssuedBy\":{\"username\":\"root\"}}], [{\"username\":\"ana\",\"tokenIssuedBy\":\"root\"}]]");
    }

    @Test
    void blockingSomeoneEndsTheTokensThatTheyIssuedAndWhatWasApprovedWithThem() {
        Api ci = serviceAccount("developer", "UPLOAD_SCAN_REPORT");
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        owner.mutate("userUpdate", Map.of("username", "cy", "organizationRole", "ORGANIZATION_OWNER"));

        Api successor = new Api(
                owner.server(),
                cy.mutate("userBlock", Map.of("username", "root"), "token")
                        .get("token")
                        .asString());

        assertThat(List.of(owner, ana, cy))
                .allSatisfy(old -> assertThat(old.graphql(WHO_AM_I).status()).isEqualTo(401));
        assertThat(successor.query("""
{ project(fullPath: "acme/shop") { mergeRequest(iid: "1") { mergeCheck(sha: "c1") { allowed } } } }""").findValue("allowed").asBoolean()).isFalse();
        ci.uploadOk(SHOP, "c1", Samples.sast());
    }
}
