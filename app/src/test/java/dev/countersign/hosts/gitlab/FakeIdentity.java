package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static java.util.stream.Collectors.toMap;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.platform.Hashes;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Date;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** GitLab as an OAuth server, and as the issuer of its jobs' tokens. */
final class FakeIdentity {
    static final String CLIENT_ID = "application";
    static final String CLIENT_SECRET = "gloas-secret";

    /** Slow to make, so all fakes share it and only those that sign pay for it. */
    private static final class Key {
        static final RSAKey PAIR = generate();

        private static RSAKey generate() {
            try {
                return new RSAKeyGenerator(2048).keyID("gitlab").generate();
            } catch (JOSEException e) {
                throw new IllegalStateException(e);
            }
        }
    }

    private record Consent(Account who, String scope, String challenge) {}

    private final FakeSite site;
    private final Map<String, Consent> codes = new HashMap<>();

    FakeIdentity(FakeSite site) {
        this.site = site;
    }

    void install() {
        String url = site.server.url().toString();
        site.server.route(
                "GET",
                "/\\.well-known/openid-configuration",
                request -> ok(object(
                        "issuer",
                        url,
                        "jwks_uri",
                        url + "/oauth/discovery/keys",
                        "authorization_endpoint",
                        url + "/oauth/authorize",
                        "token_endpoint",
                        url + "/oauth/token",
                        "response_types_supported",
                        List.of("code"),
                        "subject_types_supported",
                        List.of("public"),
                        "id_token_signing_alg_values_supported",
                        List.of("RS256"))));
        site.server.route("GET", "/oauth/discovery/keys", request -> ok(new JWKSet(Key.PAIR).toJSONObject()));
        site.server.route("POST", "/oauth/token", this::exchange);
    }

    /** The code that the browser would bring back from this address. */
    String consent(Account who, URI authorize) {
        Map<String, String> query = Stream.of(authorize.getQuery().split("&", -1))
                .map(pair -> pair.split("=", 2))
                .collect(toMap(pair -> pair[0], pair -> pair[1]));
        String code = UUID.randomUUID().toString();
        codes.put(code, new Consent(who, query.get("scope"), query.get("code_challenge")));
        return code;
    }

    /** For a merge request, the claims without "job_" describe its source. */
    String jobToken(FakePipeline pipeline, FakeJob job, String audience, Instant now) {
        FakeProject source = pipeline.request == null ? pipeline.project : pipeline.request.source;
        String ref = "refs/heads/" + pipeline.branch();
        var claims = new JWTClaimsSet.Builder()
                .issuer(site.server.url().toString())
                .audience(audience)
                .subject("project_path:" + source.fullPath() + ":ref_type:branch:ref:" + pipeline.branch())
                .jwtID(UUID.randomUUID().toString())
                .issueTime(Date.from(now))
                .notBeforeTime(Date.from(now.minusSeconds(5)))
                .expirationTime(Date.from(now.plus(Duration.ofHours(1))));
        object(
                        "project_id",
                        "" + source.id,
                        "project_path",
                        source.fullPath(),
                        "namespace_id",
                        "" + source.group.id,
                        "namespace_path",
                        source.group.fullPath(),
                        "job_project_id",
                        "" + pipeline.project.id,
                        "job_project_path",
                        pipeline.project.fullPath(),
                        "pipeline_id",
                        "" + pipeline.id,
                        "pipeline_source",
                        pipeline.source,
                        "job_id",
                        "" + job.id,
                        "ref",
                        pipeline.branch(),
                        "ref_type",
                        "branch",
                        "ref_path",
                        ref,
                        "sha",
                        pipeline.sha,
                        "ref_protected",
                        "" + source.rules.stream().anyMatch(rule -> rule.matches(pipeline.branch())),
                        "ci_config_ref_uri",
                        site.server.url().getAuthority() + "/" + source.fullPath() + "//.gitlab-ci.yml@" + ref,
                        "ci_config_sha",
                        pipeline.sha)
                .forEach(claims::claim);
        var token = new SignedJWT(
                new JWSHeader.Builder(JWSAlgorithm.RS256)
                        .type(JOSEObjectType.JWT)
                        .keyID(Key.PAIR.getKeyID())
                        .build(),
                claims.build());
        try {
            token.sign(new RSASSASigner(Key.PAIR));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return token.serialize();
    }

    private Response exchange(Request request) {
        JsonNode body = request.json();
        if (!body.path("client_id").asString().equals(CLIENT_ID)
                || !body.path("client_secret").asString().equals(CLIENT_SECRET)) {
            return Response.json(401, object("error", "invalid_client"));
        }
        Consent consent = codes.remove(body.path("code").asString());
        byte[] hash =
                HexFormat.of().parseHex(Hashes.sha256(body.path("code_verifier").asString()));
        return consent != null
                        && consent.challenge()
                                .equals(Base64.getUrlEncoder().withoutPadding().encodeToString(hash))
                ? ok(object("access_token", site.token(consent.who(), consent.scope()), "token_type", "Bearer"))
                : Response.json(400, object("error", "invalid_grant"));
    }
}
