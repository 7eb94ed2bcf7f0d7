package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.Manual;
import dev.countersign.testing.Run;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.util.FileSystemUtils;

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

    /** Returns the status line of a request whose last byte is sent after the server has stopped taking new ones. */
    private static String uploadWhileStopping(ServerProcess server) throws IOException {
        byte[] report = Samples.sast();
        Api owner = server.owner();
        try (var socket = new java.net.Socket(
                        owner.server().getHost(), owner.server().getPort());
                var answer = new BufferedReader(new InputStreamReader(socket.getInputStream(), UTF_8))) {
            socket.getOutputStream()
                    .write(
                            ("POST /api/v1/scan-reports?project=acme/shop&sha=late HTTP/1.1\r\nHost: x\r\nExpect: 100-continue\r\nAuthorization: Bearer "
                                            + owner.token() + "\r\nContent-Length: " + report.length + "\r\n\r\n")
                                    .getBytes(UTF_8));
            assertThat(answer.readLine()).contains("100");
            socket.getOutputStream().write(report, 0, report.length - 1);
            server.askToStop();
            Tenant.soon()
                    .untilAsserted(() -> assertThatThrownBy(() -> new java.net.Socket(
                                            owner.server().getHost(),
                                            owner.server().getPort())
                                    .close())
                            .isInstanceOf(IOException.class));
            socket.getOutputStream().write(report, report.length - 1, 1);
            return answer.lines()
                    .filter(line -> line.startsWith("HTTP/"))
                    .findFirst()
                    .orElse("");
        }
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
            assertThat(uploadWhileStopping(first)).contains("201");
        }
        assertThat(folder.resolve("data/postgres/postmaster.pid"))
                .as("the database stops with the server")
                .doesNotExist();

        // A backup, and its restoring at another place.
        Path elsewhere = Files.createDirectory(folder.resolve("elsewhere"));
        ProcessBuilder backup = new ProcessBuilder("bash", "-ec", Manual.example("operations.md", "tar -czf"))
                .directory(folder.toFile());
        backup.environment()
                .putAll(Map.of(
                        "COUNTERSIGN_DATA_DIR", "data", "NEW_DATA_DIR", "elsewhere/data", "BACKUP", "backup.tgz"));
        Run.of(backup).output();
        FileSystemUtils.deleteRecursively(folder.resolve("data"));
        folder = elsewhere;

        try (ServerProcess second = new ServerProcess(folder, Map.of())) {
            verifyTheEvidence(second);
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
}
