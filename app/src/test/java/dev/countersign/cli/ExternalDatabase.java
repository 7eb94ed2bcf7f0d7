package dev.countersign.cli;

import dev.countersign.platform.Hashes;
import dev.countersign.testing.Ports;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A PostgreSQL with durable commits, and the accounts of ops/database.sql. */
final class ExternalDatabase implements AutoCloseable {
    private static final String PASSWORD = "for-tests";

    private final Path folder;
    private final int port = Ports.free();
    private EmbeddedPostgres postgres;

    ExternalDatabase(Path folder) throws IOException {
        this.folder = folder;
        start();
        // As on a managed PostgreSQL, whose administrator is no superuser.
        shell("psql --quiet --dbname \"$ADMIN\" --command 'create role admin login createrole createdb'");
        shell("psql --quiet --dbname \"${ADMIN/postgres@/admin@}\" --file ops/database.sql");
    }

    void start() throws IOException {
        postgres = EmbeddedPostgres.builder()
                .setPort(port)
                .setDataDirectory(folder.resolve("external"))
                .setCleanDataDirectory(false)
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setPGStartupWait(Duration.ofMinutes(1))
                .start();
    }

    /** As the owner. */
    void migrate() {
        Server.migrate(Map.of(
                "spring.datasource.url",
                url(),
                "spring.liquibase.user",
                "countersign_owner",
                "spring.liquibase.password",
                PASSWORD));
    }

    /** Those of a server that does not migrate. */
    Map<String, String> settings() {
        return new HashMap<>(Map.of(
                "SPRING_DATASOURCE_URL",
                url(),
                "SPRING_DATASOURCE_USERNAME",
                "countersign_server",
                "SPRING_DATASOURCE_PASSWORD",
                PASSWORD,
                "SPRING_LIQUIBASE_ENABLED",
                "false",
                "COUNTERSIGN_SECRET_KEY",
                Hashes.sha256("key"),
                "COUNTERSIGN_OPERATOR_TOKEN",
                Hashes.sha256("operator")));
    }

    /** Runs a script in the checkout, with PostgreSQL's programs and the variables that the manual uses. */
    String shell(String script) {
        ProcessBuilder command = new ProcessBuilder("bash", "-ec", script)
                .directory(Programs.checkout().toFile());
        command.environment()
                .merge(
                        "PATH",
                        Programs.require("pg_dump").getParent().toString(),
                        (known, first) -> first + ":" + known);
        String server = "postgresql://postgres@127.0.0.1:" + port;
        command.environment()
                .putAll(Map.of(
                        "ADMIN",
                        server + "/postgres",
                        "DATABASE",
                        server + "/countersign",
                        "BACKUP",
                        folder.resolve("backup.dump").toString(),
                        "OWNER_PASSWORD",
                        PASSWORD,
                        "SERVER_PASSWORD",
                        PASSWORD));
        return Run.of(command).output();
    }

    /** As the superuser, who sees every organization. */
    List<String> column(String query) {
        return shell("psql --no-align --tuples-only --dbname \"$DATABASE\" --command \"" + query + "\"")
                .lines()
                .toList();
    }

    private String url() {
        return "jdbc:postgresql://127.0.0.1:" + port + "/countersign";
    }

    @Override
    public void close() throws IOException {
        postgres.close();
    }
}
