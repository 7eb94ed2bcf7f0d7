package dev.countersign.bench;

import dev.countersign.cli.Server;
import dev.countersign.platform.PublicUrl;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.UUID;
import org.springframework.context.ConfigurableApplicationContext;

/** The server in this process, on an empty folder. */
record BenchServer(ConfigurableApplicationContext context, Client operator, Database database)
        implements AutoCloseable {
    static BenchServer start(Path data) throws IOException, SQLException {
        String token = UUID.randomUUID().toString();
        ConfigurableApplicationContext context = Server.start(Map.of(
                "server.port",
                0,
                "server.address",
                "127.0.0.1",
                "spring.datasource.url",
                "",
                "countersign.public-url",
                "",
                "countersign.redis.url",
                "",
                "countersign.outbound.allow",
                "",
                "countersign.operator-token",
                token,
                "countersign.data-dir",
                data.toString()));
        return new BenchServer(
                context,
                new Client(context.getBean(PublicUrl.class).of("/graphql"), token),
                new Database(
                        context.getEnvironment().getRequiredProperty("spring.datasource.url"),
                        Files.readString(data.resolve("postgres-password")).strip()));
    }

    @Override
    public void close() throws SQLException {
        database.close();
    }
}
