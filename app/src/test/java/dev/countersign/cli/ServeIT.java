package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.Tenant;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServeIT {
    @TempDir
    Path folder;

    private static String verdict(ServerProcess server) {
        return Tenant.soon()
                .until(
                        () -> server.owner()
                                .query(
                                        "{ project(fullPath: \"acme/shop\") { mergeRequest(iid: \"1\") { decision { status stale } } } }")
                                .findValue("decision"),
                        decision -> !decision.get("stale").asBoolean())
                .get("status")
                .asString();
    }

    private static List<String> groups(ServerProcess server, String token) {
        return new Api(server.owner().server(), token)
                .query("{ groups { nodes { fullPath } } }")
                .findValuesAsString("fullPath");
    }

    private static void verifyTheEvidence(ServerProcess server) {
        Export export = Export.of(server.owner(), server.printed("/api/v1/evidence\\?([^']+)'"));
        int merge = export.indexOf("\"kind\":\"MERGE\"");
        int unapproved = export.indexOf("UNAPPROVED_MERGE");
        String name = "Record " + export.positionAt(merge);

        assertThat(export.verify().output()).contains("1  merge", "1  unapproved merge");
        assertThat(export.edited(lines -> lines.set(merge, lines.get(merge).replace("demo-appsec", "demo-owner")))
                        .faults())
                .startsWith(name + " (merge acme/shop!2");
        assertThat(export.edited(lines -> lines.remove(merge)).faults()).startsWith(name + " is missing");
        assertThat(export.edited(lines -> Collections.swap(lines, merge, unapproved))
                        .faults())
                .startsWith(name)
                .contains("out of order");
    }

    private List<String> postmaster() throws IOException {
        return Files.readAllLines(folder.resolve("data/postgres/postmaster.pid"));
    }

    @Test
    void theDemoShowsAViolationAndWhatWasAcknowledgedSurvivesEveryKindOfStop() throws IOException {
        String token;
        String operatorToken;
        try (ServerProcess first = new ServerProcess(folder, Map.of())) {
            assertThat(first.runPrintedCommand(0).findValue("newScanFinding").findValuesAsString("name"))
                    .containsExactly("SQL injection in the order search");
            token = first.owner().token();
            verifyTheEvidence(first);
            operatorToken = first.printed("shown only this once: (\\S+)");
            first.owner().mutate("groupCreate", Map.of("path", "before-a-stop"));

            String address = "jdbc:postgresql://127.0.0.1:" + postmaster().get(3) + "/countersign";
            assertThatThrownBy(() -> DriverManager.getConnection(address, "postgres", "postgres")
                            .close())
                    .hasMessageContaining("password authentication failed");
            try (ServerProcess rival = new ServerProcess(folder, Map.of())) {
                assertThat(rival.exitCode()).isEqualTo(1);
                assertThat(rival.output())
                        .contains("Another Countersign is using")
                        .doesNotContain("\tat ");
            }
        }
        assertThat(folder.resolve("data/postgres/postmaster.pid"))
                .as("the database stops with the server")
                .doesNotExist();

        try (ServerProcess second = new ServerProcess(folder, Map.of())) {
            assertThat(second.output()).doesNotContain("Operator token");
            assertThat(new Api(second.owner().server(), operatorToken)
                            .query("{ organizations { nodes { slug } } }")
                            .findValuesAsString("slug"))
                    .containsExactly("demo");
            assertThat(verdict(second)).isEqualTo("PENDING");
            second.runPrintedCommand(1);
            second.kill();
        }
        try (ServerProcess third = new ServerProcess(folder, Map.of())) {
            assertThat(verdict(third)).isEqualTo("APPROVED");
            ProcessHandle database =
                    ProcessHandle.of(Long.parseLong(postmaster().get(0))).orElseThrow();
            List<ProcessHandle> databaseProcesses =
                    Stream.concat(Stream.of(database), database.descendants()).toList();
            third.owner().mutate("groupCreate", Map.of("path", "before-a-crash"));
            databaseProcesses.forEach(ProcessHandle::destroyForcibly);
            third.kill();
            Tenant.soon().until(() -> !database.isAlive());
        }
        try (ServerProcess fourth = new ServerProcess(folder, Map.of())) {
            assertThat(groups(fourth, token)).contains("before-a-stop", "before-a-crash");
        }
    }

    @Test
    void anExternalDatabaseIsIsolatedEvenUnderASuperusersAccount() throws IOException {
        try (EmbeddedPostgres external = EmbeddedPostgres.builder()
                        .setOverrideWorkingDirectory(folder.resolve("binaries").toFile())
                        .start();
                ServerProcess server = new ServerProcess(
                        folder,
                        Map.of(
                                "SPRING_DATASOURCE_URL",
                                        "jdbc:postgresql://127.0.0.1:" + external.getPort() + "/postgres",
                                "SPRING_DATASOURCE_USERNAME", "postgres",
                                "COUNTERSIGN_OPERATOR_TOKEN", "chosen-by-the-operator"))) {
            String token = new Api(server.owner().server(), "chosen-by-the-operator")
                    .mutate(
                            "organizationCreate",
                            Map.of("slug", "other", "name", "Other", "ownerUsername", "root"),
                            "ownerToken")
                    .get("ownerToken")
                    .asString();

            assertThat(groups(server, token)).isEmpty();
            assertThat(verdict(server)).isEqualTo("PENDING");
            assertThat(folder.resolve("data/postgres")).doesNotExist();
        }
    }
}
