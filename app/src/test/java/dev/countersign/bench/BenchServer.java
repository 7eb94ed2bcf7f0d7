package dev.countersign.bench;

import dev.countersign.cli.Server;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import org.springframework.context.ConfigurableApplicationContext;
import tools.jackson.databind.JsonNode;

/** The server in this process, on an empty folder. */
record BenchServer(ConfigurableApplicationContext context, Client operator, Database database)
        implements AutoCloseable {
    static BenchServer start(Path data) throws IOException, SQLException {
        return start(data, Map.of());
    }

    static BenchServer start(Path data, Map<String, ?> changes) throws IOException, SQLException {
        String token = UUID.randomUUID().toString();
        Map<String, Object> settings = new HashMap<>(Map.of(
                "server.port", 0,
                "server.address", "127.0.0.1",
                "spring.datasource.url", "",
                "countersign.public-url", "",
                "countersign.redis.url", "",
                "countersign.outbound.allow", "loopback",
                "countersign.operator-token", token,
                "countersign.data-dir", data.toString(),
                "countersign.limits.requests-per-minute", 1_000_000));
        // Every verdict is logged as in production, but not among the figures.
        settings.putAll(Map.of(
                "logging.file.name", data.resolve("server.log").toString(), "logging.threshold.console", "warn"));
        settings.putAll(changes);
        ConfigurableApplicationContext context = Server.start(settings);
        return new BenchServer(
                context,
                new Client(
                        URI.create("http://127.0.0.1:"
                                + context.getEnvironment().getRequiredProperty("local.server.port") + "/graphql"),
                        token),
                new Database(
                        context.getEnvironment().getRequiredProperty("spring.datasource.url"),
                        Files.readString(data.resolve("postgres-password")).strip()));
    }

    /** Returns its id, and a client of its owner. */
    static Map.Entry<UUID, Client> organization(Client operator, String slug) throws IOException, InterruptedException {
        JsonNode created = operator.mutate(
                "organizationCreate",
                Map.of("slug", slug, "name", slug, "ownerUsername", "root"),
                "ownerToken organization { id }");
        return Map.entry(
                Subject.keyOf(created.at("/organization/id")),
                new Client(operator.endpoint(), created.get("ownerToken").asString()));
    }

    @Override
    public void close() throws SQLException {
        database.close();
    }
}
