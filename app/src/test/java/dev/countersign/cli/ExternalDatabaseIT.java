package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.Manual;
import dev.countersign.testing.Ports;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExternalDatabaseIT {
    @TempDir
    Path folder;

    private static List<String> groups(ServerProcess server, String token) {
        return new Api(server.url(), token)
                .query("{ groups { nodes { fullPath } } }")
                .findValuesAsString("fullPath");
    }

    @Test
    void whatASuperusersServerStoredIsRestoredFromABackupAndServedInProduction() throws IOException {
        try (ExternalDatabase database = new ExternalDatabase(folder)) {
            Map<String, String> settings = database.settings();
            Map<String, String> trial = new HashMap<>(settings);
            trial.putAll(Map.of(
                    "SPRING_DATASOURCE_USERNAME",
                    "postgres",
                    "SPRING_LIQUIBASE_ENABLED",
                    "true",
                    "SPRING_LIQUIBASE_USER",
                    "countersign_owner"));
            String owner;
            String other;
            String publicKey;
            try (ServerProcess server = new ServerProcess(folder, trial)) {
                owner = server.owner().token();
                other = new Api(server.url(), settings.get("COUNTERSIGN_OPERATOR_TOKEN"))
                        .mutate(
                                "organizationCreate",
                                Map.of("slug", "other", "name", "Other", "ownerUsername", "root"),
                                "ownerToken")
                        .get("ownerToken")
                        .asString();
                assertThat(groups(server, other)).isEmpty();
                assertThat(folder.resolve("data")).doesNotExist();
                publicKey = server.owner().get("/api/v1/evidence/public-key").text();
                database.shell(Manual.example("operations.md", "pg_dump"));
                server.owner().mutate("groupCreate", Map.of("path", "after-the-backup"));
            }

            database.shell("psql --dbname \"$ADMIN\" --command 'drop database countersign with (force)'");
            database.shell(Manual.example("operations.md", "pg_restore"));
            Map<String, String> migrating = new HashMap<>(settings);
            migrating.put("SPRING_DATASOURCE_USERNAME", "nobody");
            assertThat(ServerProcess.migrating(folder, migrating).output())
                    .contains("migrating as SPRING_LIQUIBASE_USER");
            assertThat(ServerProcess.migrating(folder, settings).output()).contains("takes the owner's account");
            migrating.put("SPRING_LIQUIBASE_USER", "countersign_owner");
            assertThat(ServerProcess.migrating(folder, migrating).exitCode()).isZero();

            settings.putAll(Map.of(
                    "COUNTERSIGN_PRODUCTION", "true", "COUNTERSIGN_PUBLIC_URL", "http://127.0.0.1:" + Ports.free()));
            settings.put("SERVER_PORT", settings.get("COUNTERSIGN_PUBLIC_URL").replaceAll(".*:", ""));
            try (ServerProcess server = ServerProcess.starting(folder, settings).ready()) {
                Api restored = new Api(server.url(), owner);
                assertThat(groups(server, owner)).contains("acme").doesNotContain("after-the-backup");
                assertThat(groups(server, other)).isEmpty();
                assertThat(restored.get("/api/v1/evidence/public-key").text()).isEqualTo(publicKey);
                assertThat(Export.of(restored, "group=acme").verify().output()).contains("1  merge");
                assertThat(restored.query(
                                        "{ project(fullPath: \"acme/shop\") { mergeRequest(iid: \"1\") { approvalsLeft } } }")
                                .findValue("approvalsLeft")
                                .asInt())
                        .isEqualTo(1);
            }
        }
    }
}
