package dev.countersign;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** Each mistake gets an error that says what is wrong, and changes nothing. */
class BadInputTest extends GovernedProject {
    private List<String> auditBefore;

    @BeforeEach
    void blockAMergeRequest() {
        policies(policy("gate", ANY_CHANGE, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        auditBefore = tenant.changes();
    }

    @AfterEach
    void nothingHasChanged() {
        assertThat(tenant.changes()).isEqualTo(auditBefore);
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void anUnknownOrMissingToken() {
        Map<String, ?> request = Map.of("query", "{ currentUser { id } }");
        Api.Response unknown = new Api(owner.server(), "cst_0000").graphql(request);
        Api.Response missing = new Api(owner.server(), null).graphql(request);

        assertThat(unknown.status()).isEqualTo(401);
        assertThat(unknown.error()).isEqualTo("The token is unknown, expired or revoked.");
        assertThat(missing.status()).isEqualTo(401);
        assertThat(missing.error()).contains("Authorization: Bearer");
        assertThat(new Api(owner.server(), "cst_0000")
                        .upload("project=acme/shop&sha=c1", Samples.sast())
                        .status())
                .isEqualTo(401);
    }

    @Test
    void aRequestThatIsNotGraphQlsJson() {
        Map<String, String> expected = Map.of(
                "{\"query\": ", "not valid JSON: see line 1",
                "", "under \"query\"",
                "[]", "under \"query\"",
                "{\"query\": \"{ __typename }\", \"variables\": 3}", "\"variables\" must be a JSON object");
        expected.forEach((body, message) -> {
            Api.Response response = owner.post("/graphql", body.getBytes(UTF_8), "Content-Type", "application/json");
            assertThat(response.status()).isEqualTo(400);
            assertThat(response.error()).contains(message);
        });
        Api.Response form = owner.post(
                "/graphql",
                "{\"query\": \"{ __typename }\"}".getBytes(UTF_8),
                "Content-Type",
                "application/x-www-form-urlencoded");
        assertThat(form.status()).isEqualTo(415);
        assertThat(form.error()).contains("Content-Type: application/json");
    }

    @Test
    void anInvalidPolicyWithItsLineAndColumn() {
        String misspelt = Samples.file(
                policy("gate", ANY_CHANGE, APPSEC).replace("enabled: true", "enabled: true\n    descripton: x"));
        JsonNode payload = Api.data(owner.attempt(
                        "policyFileUpdate",
                        Map.of(
                                "projectPath",
                                POLICIES,
                                "path",
                                Tenant.POLICY_PATH,
                                "content",
                                misspelt,
                                "clientMutationId",
                                "mine"),
                        "clientMutationId policyFile { path } validationErrors { message line column }"))
                .get("policyFileUpdate");

        assertThat(payload.at("/validationErrors/0/line").asInt()).isEqualTo(4);
        assertThat(payload.at("/validationErrors/0/column").asInt()).isEqualTo(5);
        assertThat(payload.at("/validationErrors/0/message").asString()).contains("descripton", "description");
        assertThat(payload.at("/errors/0").asString()).startsWith("Line 4, column 5: ");
        assertThat(payload.get("clientMutationId").asString()).isEqualTo("mine");
        assertThat(payload.get("policyFile").isNull()).isTrue();
    }

    @Test
    void aPolicyFileAtAPathThatNothingReads() {
        assertThat(owner.refusal(
                        "policyFileUpdate",
                        Map.of("projectPath", POLICIES, "path", "policy.yml", "content", Samples.file())))
                .startsWith("INVALID_INPUT")
                .contains(Tenant.POLICY_PATH);
    }

    @Test
    void aPathOrNameThatIsTaken() {
        assertThat(owner.refusal("groupCreate", Map.of("path", "ACME")))
                .isEqualTo("ALREADY_EXISTS: The path ACME is taken.");
        assertThat(owner.refusal("groupCreate", Map.of("path", "shop", "parentPath", "acme")))
                .contains("acme/shop is taken");
        assertThat(owner.refusal("projectCreate", Map.of("groupPath", "acme", "path", "appsec")))
                .contains("acme/appsec is taken");
        assertThat(owner.refusal("projectUpdate", Map.of("fullPath", SHOP, "name", "Renamed", "path", "appsec")))
                .contains("is taken");
        assertThat(owner.refusal("userCreate", Map.of("username", "Ana"))).startsWith("ALREADY_EXISTS");
        assertThat(owner.refusal("branchRuleCreate", Map.of("projectPath", SHOP, "name", "main")))
                .startsWith("ALREADY_EXISTS");
        assertThat(Api.operator()
                        .refusal(
                                "organizationCreate", Map.of("slug", tenant.slug(), "name", "x", "ownerUsername", "x")))
                .startsWith("ALREADY_EXISTS");
    }

    @Test
    void malformedValues() {
        for (String path : List.of("", "a/b", "..", "-x", "a b", "x".repeat(101))) {
            assertThat(owner.refusal("groupCreate", Map.of("path", path))).startsWith("INVALID_INPUT: path");
        }
        assertThat(owner.refusal("groupCreate", Map.of("path", "ok", "description", "a\0b")))
                .contains("NUL");
        assertThat(owner.refusal("memberAdd", Map.of("fullPath", SHOP, "username", "bo", "role", "boss")))
                .contains("guest, reporter");
        assertThat(owner.refusal("memberAdd", Map.of("fullPath", SHOP, "username", "nobody", "role", "guest")))
                .contains("no user \"nobody\"");
        assertThat(owner.refusal("branchRuleCreate", Map.of("projectPath", SHOP, "name", "main ")))
                .contains("not a valid Git branch");
        assertThat(owner.refusal("branchRuleCreate", Map.of("name", "main"))).contains("exactly one");
        assertThat(owner.refusal(
                        "hostConnectionCreate",
                        Map.of("kind", "GITEA", "name", "x", "baseUrl", "ftp://127.0.0.1", "token", "t")))
                .contains("baseUrl");
        assertThat(owner.isDenied("branchRuleDelete", Map.of("id", "17"))).isTrue();
    }

    @Test
    void aReportThatCannotBeRead() {
        for (String body : List.of("", "{}", "{\"vulnerabilities\": [", "Segmentation fault")) {
            Api.Response response = owner.upload("project=acme/shop&sha=c1&scanner=sast", body.getBytes(UTF_8));
            assertThat(response.status()).as(body).isEqualTo(400);
            assertThat(response.error()).isNotBlank();
        }
        assertThat(owner.upload("project=acme/shop", Samples.sast()).error()).contains("sha needs a value");
        assertThat(owner.upload("project=acme/shop&sha=c1&scanner=lint", Samples.sast())
                        .error())
                .contains("secret_detection");
        assertThat(owner.upload("project=acme/shop&sha=c1&commit=c1", Samples.sast())
                        .error())
                .contains("no parameter \"commit\"");
        assertThat(owner.upload("project=acme/none&sha=c1", Samples.sast()).status())
                .isEqualTo(404);
    }

    @Test
    void pastALimit() {
        String[] findings =
                IntStream.range(0, 501).mapToObj(i -> "Finding " + i).toArray(String[]::new);
        Api.Response report = owner.upload("project=acme/shop&sha=c1", Samples.sast(findings));
        assertThat(report.status()).isEqualTo(413);
        assertThat(report.error()).contains("500");

        assertThat(owner.graphql(Map.of("query", "{ groups(first: 101) { count } }"))
                        .error())
                .contains("between 0 and 100");
        assertThat(owner.graphql(Map.of("query", "{ groups(after: \"x\") { count } }"))
                        .error())
                .contains("cursor");
        String deep = "{ group(fullPath: \"acme\") " + "{ parent ".repeat(20) + "{ id }" + " }".repeat(21);
        assertThat(owner.graphql(Map.of("query", deep)).error()).contains("depth");
        assertThat(owner.graphql(Map.of("query", "#" + "x".repeat(4 * 1024 * 1024)))
                        .status())
                .isEqualTo(413);
    }
}
