package dev.countersign.hosts.gitea;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import dev.countersign.hosts.rest.Json;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.node.ObjectNode;

/** Gives a real Gitea's rules the bypass fields of newer versions. It keeps them, and does not act on them. */
final class BypassDisguise implements HttpHandler {
    /** One list for all rules. */
    final ObjectNode fields = Json.MAPPER.valueToTree(Map.of(
            "enable_bypass_allowlist",
            false,
            "bypass_allowlist_usernames",
            List.of(),
            "bypass_allowlist_teams",
            List.of()));

    private final Relay relay;

    BypassDisguise(URI gitea) {
        relay = new Relay(gitea);
    }

    @Override
    public synchronized void handle(HttpExchange exchange) throws IOException {
        byte[] body = exchange.getRequestBody().readAllBytes();
        if (exchange.getRequestMethod().equals("PATCH")) {
            fields.setAll(((ObjectNode) Json.MAPPER.readTree(body)).retain(fields.propertyNames()));
        }
        relay.pass(exchange, body, answer -> {
            answer.findParents("rule_name").forEach(rule -> ((ObjectNode) rule).setAll(fields));
            return answer;
        });
    }
}
