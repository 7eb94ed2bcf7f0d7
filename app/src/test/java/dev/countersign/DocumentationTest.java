package dev.countersign;

import static dev.countersign.testing.Manual.examples;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.gitlab.PolicyFile;
import dev.countersign.testing.Api;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The manual's examples, run as they stand. */
class DocumentationTest {
    private static JsonNode run(Api api, String document, Map<String, ?> variables) {
        JsonNode data = Api.data(api.graphql(Map.of("query", document, "variables", variables)));
        assertThat(data.findValues("errors")).isNotEmpty().allMatch(JsonNode::isEmpty);
        return data;
    }

    @Test
    void theReportedProjectIsBlockedAndThenApproved() throws IOException {
        List<String> steps = examples("api.md", "graphql");
        Api owner = new Api(
                TestServer.url(),
                run(Api.operator(), steps.get(0), Map.of())
                        .findValue("ownerToken")
                        .asString());
        String policies =
                run(owner, steps.get(1), Map.of()).at("/policies/project/id").asString();

        assertThat(run(owner, steps.get(2), Map.of("policies", policies))
                        .findValue("reasons")
                        .toString())
                .contains("1 unsigned commit", "from owner");
        assertThat(run(owner, steps.get(3), Map.of()).findValue("allowed").asBoolean())
                .isTrue();
    }

    @Test
    void theQuickStartsPolicyIsValid() throws IOException {
        PolicyFile file = PolicyFile.parse(examples("gitea.md", "yaml").get(0), PolicyLimits.DEFAULT);

        assertThat(file.errors()).isEmpty();
        assertThat(file.warnings()).isEmpty();
    }

    @Test
    void theExamplesOfIdentityAndPermissionsWork() throws IOException {
        Tenant tenant = new Tenant();
        tenant.group("acme");
        tenant.project("acme/shop");
        MockProvider provider = new MockProvider();
        String jwt = provider.token("ana", "docs", TestServer.now(), Map.of("groups", List.of("appsec")));
        List<String> identity = examples("identity.md", "graphql");
        List<String> permissions = examples("permissions.md", "graphql");

        String id = run(
                        tenant.owner(),
                        identity.get(0),
                        Map.of("issuer", provider.issuer(), "audience", "docs", "jwt", jwt))
                .findValue("id")
                .asString();
        run(tenant.owner(), identity.get(1), Map.of("provider", id));
        run(tenant.owner(), examples("pages.md", "graphql").get(0), Map.of("provider", id, "client", "docs"));
        run(tenant.owner(), permissions.get(0), Map.of());

        new Api(
                        TestServer.url(),
                        run(tenant.owner(), identity.get(2), Map.of())
                                .findValue("token")
                                .asString())
                .uploadOk("acme/shop", "c1", Samples.sast());
        assertThat(new Api(TestServer.url(), jwt)
                        .query(permissions.get(1))
                        .findValue("message")
                        .asString())
                .contains("No role of ana grants delete_project");
    }

    @Test
    void policyBotsManifestAndItsQueryWork() throws IOException {
        Tenant tenant = new Tenant();
        tenant.group("acme");
        tenant.project("acme/shop");
        Map.of("manifest.yml", "policy-bot.md", "schema.policy.yml", "policy-bot-files.md")
                .forEach((file, page) -> write(tenant, file, page));
        tenant.link("acme", "acme/shop");
        Map<String, Object> change = Tenant.mergeRequest("acme/shop", 1, "root", "c1");
        change.put("files", List.of(Map.of("path", "README.md", "status", "MODIFIED")));
        tenant.owner().mutate("mergeRequestUpsert", change);

        JsonNode data = Api.data(tenant.owner()
                .graphql(Map.of(
                        "query",
                        examples("policy-bot.md", "graphql").get(1),
                        "variables",
                        Map.of("project", "acme/shop", "iid", "1"))));

        assertThat(data.findValuesAsString("name")).containsExactly("Schema review", "schema review", "changed_files");
    }

    @Test
    void theExamplesOfRegoAndRunsWork() throws IOException {
        Tenant tenant = new Tenant();
        tenant.group("acme");
        tenant.group("acme/appsec");
        tenant.project("acme/shop");
        Api ana = tenant.member("ana", "acme", "developer");
        tenant.addMember("ana", "acme/appsec", "guest");
        RegoFiles.provideOpa();
        Map.of(
                        "manifest.yml",
                                examples("rego.md", "yaml").get(0).replace("merge_requests", "runs")
                                        + "    labels: ['autoattach:production']",
                        "security.rego", examples("rego.md", "rego").get(0) + "sample := true")
                .forEach((name, text) ->
                        tenant.owner().mutate("policyFileUpdate", RegoFiles.file("acme/shop", name, text)));
        tenant.link("acme", "acme/shop");
        List<String> runs = examples("runs.md", "graphql");
        List<String> workbench = examples("rego.md", "graphql");

        assertThat(run(tenant.owner(), runs.get(0), Map.of()).findValuesAsString("name"))
                .containsExactly("security.rego");
        String id = tenant.owner()
                .mutate(
                        "runOpen",
                        Map.of(
                                "projectPath",
                                "acme/shop",
                                "stack",
                                "live",
                                "type",
                                "TRACKED",
                                "commit",
                                Map.of("sha", "c1")),
                        "run { id }")
                .findValue("id")
                .asString();
        assertThat(run(ana, runs.get(1), Map.of("run", id)).findValuesAsString("status"))
                .containsExactly("APPROVED");
        String sample = tenant.owner().query(workbench.get(0)).findValue("id").asString();
        assertThat(run(tenant.owner(), workbench.get(1), Map.of("sample", sample))
                        .findValuesAsString("status"))
                .containsExactly("APPROVED");
    }

    private static void write(Tenant tenant, String file, String page) {
        try {
            tenant.owner()
                    .mutate(
                            "policyFileUpdate",
                            Map.of(
                                    "projectPath",
                                    "acme/shop",
                                    "path",
                                    ".countersign/" + file,
                                    "content",
                                    examples(page, "yaml").get(0)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Test
    void theCoverageQueryWorks() throws IOException {
        Tenant tenant = new Tenant();
        tenant.group("acme");
        tenant.project("acme/shop");

        assertThat(tenant.owner()
                        .query(examples("branch-gates.md", "graphql").get(0))
                        .findValuesAsString("code"))
                .containsExactly("NO_POLICY");
    }
}
