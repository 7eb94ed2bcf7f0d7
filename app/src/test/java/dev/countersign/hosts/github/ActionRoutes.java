package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.found;
import static dev.countersign.hosts.github.World.object;
import static org.assertj.core.api.Assertions.assertThat;

import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.RSAKey;
import dev.countersign.testing.fake.FakeServer.Response;
import java.security.interfaces.RSAPublicKey;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Workflow runs, the storage behind their artifacts, and the issuer of their tokens. */
final class ActionRoutes {
    private ActionRoutes() {}

    static void serve(Routes routes) {
        World world = routes.world;
        Map<String, byte[]> storage = new HashMap<>();
        routes.inRepository(
                "GET",
                "/actions/runs",
                "actions:read",
                (repository, asked) -> asked.counted(
                        "workflow_runs",
                        repository.runs.stream()
                                .filter(run -> run.sha.equals(asked.get("head_sha")))
                                .toList(),
                        WorkflowRun::view));
        routes.inRepository(
                "GET",
                "/actions/runs/{run_id}",
                "actions:read",
                (repository, asked) -> Response.json(200, run(repository, asked).view()));
        routes.inRepository(
                "GET",
                "/actions/runs/{run_id}/artifacts",
                "actions:read",
                (repository, asked) -> asked.counted(
                        "artifacts",
                        run(repository, asked).artifacts,
                        artifact -> object(
                                "id", artifact.id(), "name", artifact.name(), "expired", artifact.content() == null)));
        routes.inRepository(
                "GET", "/actions/artifacts/{artifact_id}/{archive_format}", "actions:read", (repository, asked) -> {
                    WorkflowRun.Artifact artifact = found(repository.runs.stream()
                            .flatMap(run -> run.artifacts.stream())
                            .filter(each -> each.id() == asked.number("artifact_id"))
                            .findFirst());
                    if (artifact.content() == null) {
                        throw new Denial(410, "Artifact has expired");
                    }
                    String signature = UUID.randomUUID().toString();
                    storage.put(signature, artifact.content());
                    return Response.empty(302).with("Location", world.server.url() + "/storage?sig=" + signature);
                });
        world.server.route("GET", "/storage", request -> {
            assertThat(request.header("Authorization"))
                    .as("What storage is shown of our credential")
                    .isNull();
            return new Response(200, Map.of(), storage.remove(request.query().get("sig")));
        });
        String issuer = WorkflowRun.issuer(world);
        world.server.route(
                "GET",
                "/_services/token/\\.well-known/openid-configuration",
                request -> Response.json(
                        200,
                        object(
                                "issuer",
                                issuer,
                                "jwks_uri",
                                issuer + "/.well-known/jwks",
                                "id_token_signing_alg_values_supported",
                                List.of("RS256"),
                                "subject_types_supported",
                                List.of("public"),
                                "response_types_supported",
                                List.of("id_token"))));
        world.server.route(
                "GET",
                "/_services/token/\\.well-known/jwks",
                request -> Response.json(
                        200,
                        new JWKSet(new RSAKey.Builder((RSAPublicKey) Credentials.FIRST_KEY.getPublic())
                                        .keyID(WorkflowRun.KEY_ID)
                                        .keyUse(KeyUse.SIGNATURE)
                                        .algorithm(JWSAlgorithm.RS256)
                                        .build())
                                .toJSONObject()));
    }

    private static WorkflowRun run(Repository repository, Routes.Asked asked) {
        return found(repository.runs.stream()
                .filter(run -> run.number == asked.number("run_id"))
                .findFirst());
    }
}
