package dev.countersign.testing;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.util.Map;

/** A Gitea that takes any token, knows one account and one organization, and fails at everything else. */
public final class StubHost {
    private StubHost() {}

    public static StubServer start() throws IOException {
        return new StubServer(exchange -> {
            boolean known = exchange.getRequestURI().getPath().matches(".*/api/v1/(user|orgs/hosted)");
            byte[] body = """
                    {"id": 1, "login": "hosted", "name": "hosted", "username": "hosted"}""".getBytes(UTF_8);
            exchange.sendResponseHeaders(known ? 200 : 503, body.length);
            exchange.getResponseBody().write(body);
        });
    }

    /** The input of {@code hostConnectionCreate}. */
    public static Map<String, ?> connection(StubServer host, String token) {
        return Map.of("kind", "GITEA", "name", "stub", "baseUrl", host.url().toString(), "token", token);
    }
}
