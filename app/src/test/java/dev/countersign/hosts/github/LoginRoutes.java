package dev.countersign.hosts.github;

import dev.countersign.hosts.rest.Call;
import dev.countersign.platform.Hashes;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import tools.jackson.databind.JsonNode;

/** Logging in through the App. The browser says who it is with a parameter {@code login}. */
final class LoginRoutes {
    static final String CLIENT_SECRET = "client-secret";

    private record Grant(Account user, String challenge) {}

    private LoginRoutes() {}

    static void serve(Routes routes) {
        World world = routes.world;
        Map<String, Grant> codes = new HashMap<>();
        Map<String, Account> tokens = new HashMap<>();
        world.server.route("GET", "/login/oauth/authorize", request -> {
            Map<String, String> query = request.query();
            String code = UUID.randomUUID().toString();
            codes.put(code, new Grant(world.users.get(query.get("login")), query.get("code_challenge")));
            return Response.empty(302)
                    .with(
                            "Location",
                            query.get("redirect_uri") + "?state=" + Call.encode(query.get("state")) + "&code=" + code);
        });
        world.server.route("POST", "/login/oauth/access_token", request -> {
            JsonNode body = request.json();
            if (!body.path("client_id").asString().equals(world.credentials.clientId())
                    || !body.path("client_secret").asString().equals(CLIENT_SECRET)) {
                return Response.json(200, Map.of("error", "incorrect_client_credentials"));
            }
            Grant grant = codes.remove(body.path("code").asString());
            byte[] hash = HexFormat.of()
                    .parseHex(Hashes.sha256(body.path("code_verifier").asString()));
            if (grant == null
                    || !grant.challenge()
                            .equals(Base64.getUrlEncoder().withoutPadding().encodeToString(hash))) {
                return Response.json(200, Map.of("error", "bad_verification_code"));
            }
            String token = "ghu_" + UUID.randomUUID();
            tokens.put("Bearer " + token, grant.user());
            return Response.json(200, Map.of("access_token", token));
        });
        routes.open(
                "GET /user",
                asked -> Response.json(
                        200,
                        world.view(
                                Optional.ofNullable(tokens.get(asked.request().header("Authorization")))
                                        .orElseThrow(() -> new Denial(401, "Bad credentials")))));
    }
}
