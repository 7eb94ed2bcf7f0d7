package dev.countersign.organizations;

import static dev.countersign.testing.Samples.policy;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.platform.Hashes;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StubHost;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

class OrganizationLifeTest extends GovernedProject {
    private static Map<String, String> unzip(HttpResponse<byte[]> response) throws IOException {
        Map<String, String> files = new HashMap<>();
        try (ZipInputStream zip = new ZipInputStream(new ByteArrayInputStream(response.body()))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                files.put(entry.getName(), new String(zip.readAllBytes(), UTF_8));
            }
        }
        return files;
    }

    @Test
    void anExportHasAllOfOneOrganizationAndNoSecret() throws IOException {
        new Tenant().group("someone-elses");
        policies(policy("gate", Samples.NEW_CRITICAL, APPSEC));
        tenant.report(SHOP, 1, "bo", "c1");
        bo.uploadOk(SHOP, "c1", Samples.sast("Injection"));
        tenant.decided(SHOP, 1);
        try (StubServer host = StubHost.start()) {
            owner.mutate("hostConnectionCreate", StubHost.connection(host, "host-token"));
        }

        Map<String, String> files = unzip(owner.send("GET", "/api/v1/export", new byte[0]));

        assertThat(files.values().stream().flatMap(String::lines))
                .allMatch(line -> new JsonMapper().readTree(line).has("organization_id"));
        assertThat(files.get("users.jsonl").lines()).hasSize(4);
        assertThat(files.get("decisions.jsonl")).contains("\"tree\":{", "Injection");
        assertThat(files.get("audit_events.jsonl")).contains("organization.export");
        assertThat(files.toString())
                .contains("GITEA")
                .doesNotContain("someone-elses", "sealed_", Hashes.sha256(owner.token()));
    }

    @Test
    void aSuspendedOrganizationCanOnlyBeExportedAndAskedAboutPushes() {
        Map<String, ?> slug = Map.of("slug", tenant.slug());
        Api.operator().mutate("organizationSuspend", slug);

        assertThat(owner.attempt("groupCreate", Map.of("path", "labs"), "").error())
                .contains("suspended");
        assertThat(owner.graphql(Map.of("query", "{ project(fullPath: \"acme/shop\") { id } }"))
                        .error())
                .contains("suspended");
        assertThat(bo.upload("project=acme/shop&sha=c1", Samples.sast()).status())
                .isEqualTo(403);
        assertThat(owner.query("{ organization { suspended userPermissions } }")
                        .get("organization")
                        .toString())
                .isEqualTo(
                        "{\"suspended\":true,\"userPermissions\":[\"READ_ORGANIZATION\",\"EXPORT_ORGANIZATION\",\"CHECK_PUSH\"]}");
        assertThat(owner.get("/api/v1/export").status()).isEqualTo(200);

        Api.operator().mutate("organizationResume", slug);
        tenant.group("labs");
        assertThat(tenant.audit()).containsSubsequence("organization.suspend", "request.refuse", "organization.resume");
    }

    private static HttpResponse<byte[]> from(Api api, String origin) {
        return api.send(
                "POST",
                "/graphql",
                "{\"query\": \"{ __typename }\"}".getBytes(UTF_8),
                "Content-Type",
                "application/json",
                "Origin",
                origin);
    }

    @Test
    void aBrowserMayCallOnlyFromTheOrganizationsOwnOrigins() {
        String app = "https://app.example.com";
        owner.mutate("organizationUpdate", Map.of("corsOrigins", List.of("https://App.Example.com:443/")));

        HttpResponse<byte[]> preflight = new Api(owner.server(), null)
                .send(
                        "OPTIONS",
                        "/graphql",
                        new byte[0],
                        "Origin",
                        app,
                        "Access-Control-Request-Method",
                        "POST",
                        "Access-Control-Request-Headers",
                        "authorization");
        assertThat(List.of(preflight, from(bo, app))).allSatisfy(response -> {
            assertThat(response.statusCode()).isEqualTo(200);
            assertThat(response.headers().allValues("Access-Control-Allow-Origin"))
                    .containsExactly(app);
        });
        assertThat(List.of(
                        from(bo, "https://other.example.com"),
                        from(new Tenant().owner(), app),
                        from(Api.operator(), app)))
                .allSatisfy(response -> {
                    assertThat(response.statusCode()).isEqualTo(403);
                    assertThat(response.headers().allValues("Access-Control-Allow-Origin"))
                            .isEmpty();
                });
        assertThat(from(bo, owner.server().toString()).statusCode()).isEqualTo(200);
        assertThat(owner.refusal("organizationUpdate", Map.of("corsOrigins", List.of("*"))))
                .contains("no origin");
    }
}
