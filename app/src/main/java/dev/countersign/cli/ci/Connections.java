package dev.countersign.cli.ci;

import dev.countersign.platform.WebAddresses;
import java.net.URI;
import java.util.Map;
import java.util.Optional;

/** Finds a server's connection by its host's address. */
final class Connections {
    private static final String QUERY =
            "query($after: String) { hostConnections(after: $after) { nodes { id baseUrl } pageInfo { hasNextPage endCursor } } }";

    private Connections() {}

    static URI address(String given, ServerOptions options) {
        return WebAddresses.parse(given.strip())
                .orElseThrow(() -> options.wrongUse("The host's address must be such as https://git.example.com"));
    }

    static Optional<String> idOf(ServerClient server, URI host) {
        return server
                .all(
                        QUERY,
                        Map.of(),
                        "/hostConnections",
                        "Only an owner of the organization can manage its connections.")
                .stream()
                .filter(connection -> connection.path("baseUrl").asString().equals(host.toString()))
                .map(connection -> connection.path("id").asString())
                .findFirst();
    }
}
