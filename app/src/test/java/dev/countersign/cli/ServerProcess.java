package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.testing.Api;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** The packaged jar, serving the demo in a process of its own. */
final class ServerProcess implements AutoCloseable {
    private final Process process;
    private final Path log;

    ServerProcess(Path folder, Map<String, String> environment) throws IOException {
        log = Files.createTempFile(folder, "server", ".log");
        ProcessBuilder command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-jar",
                        Programs.checkout()
                                .resolve("app/target/countersign.jar")
                                .toString(),
                        "serve",
                        "--demo")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        command.environment().keySet().removeIf(name -> name.matches("(SPRING|COUNTERSIGN|SERVER)_.*"));
        command.environment()
                .putAll(Map.of(
                        "SERVER_PORT",
                        "0",
                        "SERVER_ADDRESS",
                        "127.0.0.1",
                        "COUNTERSIGN_DATA_DIR",
                        folder.resolve("data").toString()));
        command.environment().putAll(environment);
        process = command.start();
        await().atMost(Duration.ofMinutes(2))
                .until(() -> !process.isAlive() || output().contains("mergeRequestApprove"));
    }

    String output() {
        try {
            return Files.readString(log);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    int exitCode() {
        return process.exitValue();
    }

    /** The demo's owner, with the token that this start printed. */
    Api owner() {
        return new Api(URI.create(printed("ready at (\\S+)/graphql")), printed("Owner's token: (\\S+)"));
    }

    String printed(String pattern) {
        Matcher matcher = Pattern.compile(pattern).matcher(output());
        assertThat(matcher.find()).as("%s in %s", pattern, output()).isTrue();
        return matcher.group(1);
    }

    /** Sends what one of the printed curl commands sends. */
    JsonNode runPrintedCommand(int index) {
        String command = output().lines()
                .filter(line -> line.startsWith("curl "))
                .toList()
                .get(index);
        Matcher parts = Pattern.compile(
                        "curl -s (\\S+) -H 'Authorization: Bearer (\\S+)' -H 'Content-Type: (\\S+)' -d '(.*)'")
                .matcher(command);
        assertThat(parts.matches()).as(command).isTrue();
        return Api.data(new Api(URI.create(parts.group(1)), parts.group(2))
                .post("", parts.group(4).getBytes(UTF_8), "Content-Type", parts.group(3)));
    }

    void kill() {
        process.destroyForcibly().onExit().join();
    }

    @Override
    public void close() {
        process.destroy();
        process.onExit().join();
    }
}
