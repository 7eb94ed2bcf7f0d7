package dev.countersign.platform.database;

import dev.countersign.platform.Hashes;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.secrets.SecretFile;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;

/**
 * PostgreSQL as a child process, on loopback. The library's defaults are meant for tests: they lose commits and trust
 * every local user. Both are turned round here.
 */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final String DATABASE = "countersign";
    private static final String OWNER = "countersign_owner";
    private static final String RUNTIME = "countersign_server";
    private static final String PASSWORDS_ONLY = """
            host all all 127.0.0.1/32 scram-sha-256
            host all all ::1/128 scram-sha-256
            """;

    private final Path data;
    private final FileChannel lock;
    private final int port;
    private final String secret;
    private final String ownerPassword;
    private final String runtimePassword;
    private final CompletableFuture<EmbeddedPostgres> running;

    private EmbeddedDatabase(Path data, FileChannel lock, int port, String secret) {
        this.data = data;
        this.lock = lock;
        this.port = port;
        this.secret = secret;
        this.ownerPassword = Hashes.sha256(OWNER + secret);
        this.runtimePassword = Hashes.sha256(RUNTIME + secret);
        this.running =
                CompletableFuture.supplyAsync(this::launch, work -> new Thread(work, "embedded-database").start());
    }

    /** Returns at once, so that the application can be read meanwhile. See {@link #awaitReady}. */
    public static EmbeddedDatabase start(Path folder) throws IOException {
        if (EmbeddedDatabase.class.getResource("/postgres-linux-x86_64.txz") == null) {
            throw new StartupException("This jar was built without the embedded database. Set SPRING_DATASOURCE_URL.");
        }
        Path data = DataDirectory.create(folder);
        FileChannel lock = FileChannel.open(data.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        if (lock.tryLock() == null) {
            lock.close();
            throw new StartupException("Another Countersign is using " + data
                    + ". Stop it, or set COUNTERSIGN_DATA_DIR to another folder.");
        }
        Path password = data.resolve("postgres-password");
        if (Files.exists(data.resolve("postgres/PG_VERSION")) && !Files.exists(password)) {
            lock.close();
            throw new StartupException(
                    "The embedded database cannot be opened without " + password + ". Restore that from a backup.");
        }
        String secret = SecretFile.readOrCreate(password);
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        return new EmbeddedDatabase(data, lock, port, secret);
    }

    public void awaitReady() {
        running.join();
    }

    private EmbeddedPostgres launch() {
        Path cluster = data.resolve("postgres");
        try {
            OrphanedPostgres.stop(cluster);
            boolean ready = false;
            try {
                EmbeddedPostgres postgres = builder(cluster).start();
                prepare(postgres, cluster);
                ready = true;
                return postgres;
            } finally {
                if (!ready) {
                    // The library leaves one running that it has given up waiting for.
                    OrphanedPostgres.stop(cluster);
                }
            }
        } catch (SQLException | IOException | IllegalStateException e) {
            throw new StartupException(
                    "The embedded database in " + cluster
                            + " could not be started. If it is damaged, restore the data folder from a backup, or name another in COUNTERSIGN_DATA_DIR. "
                            + e.getMessage(),
                    e);
        }
    }

    private EmbeddedPostgres.Builder builder(Path cluster) {
        return EmbeddedPostgres.builder()
                .setPort(port)
                .setOverrideWorkingDirectory(data.resolve("postgres-binaries").toFile())
                .setDataDirectory(cluster)
                .setCleanDataDirectory(false)
                // The library's hook would stop the database while requests are still being finished.
                .setRegisterShutdownHook(false)
                .setPGStartupWait(Duration.ofSeconds(60))
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("unix_socket_directories", "''")
                .setServerConfig("logging_collector", "on")
                .setServerConfig("log_filename", "postgresql-%a.log")
                .setServerConfig("log_truncate_on_rotation", "on")
                // The detail of an error quotes the row.
                .setServerConfig("log_error_verbosity", "terse")
                .setConnectConfig("password", secret);
    }

    /** The Spring settings that point at this database. */
    public Map<String, Object> settings() {
        return Map.of(
                "spring.datasource.url", "jdbc:postgresql://127.0.0.1:" + port + "/" + DATABASE,
                "spring.datasource.username", RUNTIME,
                "spring.datasource.password", runtimePassword,
                "spring.liquibase.user", OWNER,
                "spring.liquibase.password", ownerPassword);
    }

    /** Each step can be repeated, so a first start that was cut short is finished by the next. */
    private void prepare(EmbeddedPostgres postgres, Path cluster) throws SQLException, IOException {
        try (Connection connection =
                postgres.getPostgresDatabase(Map.of("password", secret)).getConnection()) {
            DSLContext sql = DSL.using(connection);
            sql.execute("alter role postgres password {0}", DSL.inline(secret));
            Files.writeString(cluster.resolve("pg_hba.conf"), PASSWORDS_ONLY);
            sql.execute("select pg_reload_conf()");

            createRole(sql, "countersign_runtime", "nologin");
            createRole(sql, OWNER, "login");
            createRole(sql, RUNTIME, "login in role countersign_runtime");
            sql.execute("alter role {0} password {1}", DSL.name(OWNER), DSL.inline(ownerPassword));
            sql.execute("alter role {0} password {1}", DSL.name(RUNTIME), DSL.inline(runtimePassword));
            if (sql.fetch("select 1 from pg_database where datname = ?", DATABASE)
                    .isEmpty()) {
                sql.execute("create database {0} owner {1}", DSL.name(DATABASE), DSL.name(OWNER));
            }
        }
    }

    private static void createRole(DSLContext sql, String name, String options) {
        if (sql.fetch("select 1 from pg_roles where rolname = ?", name).isEmpty()) {
            sql.execute("create role {0} " + options, DSL.name(name));
        }
    }

    @Override
    public void close() throws IOException {
        try (lock) {
            // One that failed to start has been stopped, and has said why.
            EmbeddedPostgres postgres = running.exceptionally(fault -> null).join();
            if (postgres != null) {
                postgres.close();
            }
        }
    }
}
