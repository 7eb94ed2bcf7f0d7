package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.countersign.testing.Api;
import dev.countersign.testing.Folders;
import dev.countersign.testing.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;

/** The packaged jar, copied out of the checkout, serving in a process of its own. */
final class ServerProcess implements AutoCloseable {
    private static final Path JAR = copyOfTheJar();

    private final Process process;
    private final Path log;

    /** With the demo. Returns once that is loaded, or the start has failed. */
    ServerProcess(Path folder, Map<String, String> environment) throws IOException {
        this(folder, environment, List.of("serve", "--demo"));
        awaitOutput("mergeRequestApprove");
    }

    private ServerProcess(Path folder, Map<String, String> environment, List<String> arguments) throws IOException {
        log = Files.createTempFile(folder, "server", ".log");
        ProcessBuilder command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-jar",
                        JAR.toString())
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        command.command().addAll(arguments);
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
    }

    /** Without the demo. Returns at once. */
    static ServerProcess starting(Path folder, Map<String, String> environment) throws IOException {
        return new ServerProcess(folder, environment, List.of("serve"));
    }

    /** Returns once the command has ended. */
    static ServerProcess migrating(Path folder, Map<String, String> environment) throws IOException {
        ServerProcess command = new ServerProcess(folder, environment, List.of("migrate"));
        await().atMost(Duration.ofMinutes(2)).until(() -> !command.process.isAlive());
        return command;
    }

    /** Or until the start has failed. */
    ServerProcess ready() {
        awaitOutput("is ready at");
        return this;
    }

    URI url() {
        return URI.create(printed("ready at (\\S+)/graphql"));
    }

    private void awaitOutput(String words) {
        await().atMost(Duration.ofMinutes(2)).until(() -> !process.isAlive() || output().contains(words));
    }

    private static Path copyOfTheJar() {
        try {
            return Files.copy(
                    Programs.checkout().resolve("app/target/countersign.jar"),
                    Folders.temporary("countersign-jar").resolve("countersign.jar"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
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
        return new Api(url(), printed("Owner's token: (\\S+)"));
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

    void askToStop() {
        process.destroy();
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
