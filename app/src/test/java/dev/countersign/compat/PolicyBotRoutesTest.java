package dev.countersign.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.net.http.HttpResponse;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

class PolicyBotRoutesTest extends GovernedProject {
    private static final String ROUTE = "/api/simulate/acme/shop/1";
    private static final String POLICY = """
            policy:
              approval: [{or: [review, hotfix]}]
              disapproval: {requires: {users: [cy]}}
            approval_rules:
              - {name: review, description: Someone looks, requires: {count: 1, teams: [acme/appsec]}}
              - {name: hotfix, if: {targets_branch: {pattern: ^hotfix$}}}
            """;

    @Test
    void validatingTakesNoLoginAndAnswersInPolicyBotsWords() {
        assertThat(validate(POLICY)).isEqualTo("200 Policy file is valid");
        assertThat(validate("remote: acme/nowhere")).isEqualTo("200 Policy file is valid");
        assertThat(validate("policy: {approval: [a]}"))
                .startsWith("422 Policy is invalid. 'Line 1")
                .endsWith("'.");
        assertThat(validate("#".repeat(2_000_000))).contains("422", "larger than the limit");
        assertThat(new Api(owner.server(), null)
                        .get("/api/health")
                        .json()
                        .get("status")
                        .asString())
                .isEqualTo("ok");
    }

    @Test
    void aSimulationAddsAndIgnoresActsChangesTheTargetAndStoresNothing() {
        ownPolicy();
        JsonNode plain = bo.post(ROUTE, new byte[0]).json();
        assertThat(plain.propertyNames())
                .containsExactlyInAnyOrder("name", "description", "status", "status_description", "error", "children");
        assertThat(plain.findValuesAsString("name"))
                .containsExactly("policy", "approval", "or", "review", "hotfix", "disapproval");
        assertThat(plain.findValuesAsString("status"))
                .containsExactly("pending", "pending", "pending", "pending", "skipped", "skipped");
        assertThat(plain.findValuesAsString("description")).contains("Someone looks");

        assertThat(status("{'add_comments': [{'author': 'ana', 'body': ':+1:'}]}"))
                .isEqualTo("approved");
        assertThat(status("{'add_reviews': [{'author': 'cy', 'state': 'changes_requested'}]}"))
                .isEqualTo("disapproved");
        assertThat(status("{'base_branch': 'hotfix'}")).isEqualTo("approved");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");

        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(status("{'ignore_comments': {'users': ['ana']}, 'base_branch': 'other'}"))
                .isEqualTo("approved");
        assertThat(status("{'ignore_reviews': {'teams': ['acme/appsec']}}")).isEqualTo("pending");

        policies(Samples.policy("Group", Samples.ANY_CHANGE, "user_approvers: [cy]"));
        JsonNode both = bo.post(ROUTE, new byte[0]).json();
        assertThat(both.get("status").asString()).isEqualTo("pending");
        assertThat(Api.each(both.get("children"), "/name")).containsExactly("approval", "disapproval", "Group");
    }

    @Test
    void aSimulationFailsInPolicyBotsShape() {
        ownPolicy();
        assertThat(failure(new Api(owner.server(), null), ROUTE, "")).isEqualTo("401 missing token");
        assertThat(failure(tenant.user("outsider"), ROUTE, "")).isEqualTo("404 failed to find pull request");
        assertThat(failure(new Tenant().owner(), ROUTE, "")).isEqualTo("404 failed to find pull request");
        assertThat(failure(bo, "/api/simulate/acme/shop/2", "")).isEqualTo("404 failed to find pull request");
        assertThat(failure(bo, "/api/simulate/acme/shop/one", "")).startsWith("400 failed to parse pull request");
        assertThat(failure(bo, ROUTE, "{")).startsWith("400 failed to parse options");
        assertThat(failure(bo, ROUTE, "{\"add_comments\": 1}")).contains("400", "\"add_comments\"");
        assertThat(failure(bo, ROUTE, "{\"add_reviews\": [{\"author\": \"cy\"}]}"))
                .contains("400", "changes_requested");
    }

    private void ownPolicy() {
        policies();
        owner.mutate("policyFileUpdate", Map.of("projectPath", SHOP, "path", ".policy.yml", "content", POLICY));
        change(Map.of());
    }

    private String validate(String file) {
        HttpResponse<byte[]> response = new Api(owner.server(), "a-token-of-the-host")
                .send(
                        "PUT",
                        "/api/validate",
                        file.getBytes(UTF_8),
                        "Content-Type",
                        "application/x-www-form-urlencoded");
        JsonNode answer = new JsonMapper().readTree(response.body());
        assertThat(answer.propertyNames()).containsExactly("message", "version");
        return response.statusCode() + " " + answer.get("message").asString();
    }

    private String status(String options) {
        return bo.post(ROUTE, options.replace('\'', '"').getBytes(UTF_8))
                .json()
                .get("status")
                .asString();
    }

    private static String failure(Api caller, String route, String body) {
        Api.Response response = caller.post(route, body.getBytes(UTF_8));
        return response.status() + " " + response.json().get("error").asString();
    }
}
