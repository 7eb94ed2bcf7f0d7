package dev.countersign.rego;

import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The program, run on files that users wrote: with a deadline, no environment and, where the system can, a memory limit. */
public record Opa(String program) {
    public static final String VARIABLE = "COUNTERSIGN_OPA";

    private static final Duration DEADLINE = Duration.ofSeconds(8);
    private static final Path PRLIMIT = Path.of("/usr/bin/prlimit");
    private static final long MAX_MEMORY = 512L * 1024 * 1024;

    /** What it printed is in files, since a pipe that nobody reads would stop it. */
    record Answer(boolean succeeded, Path out, Path err) {}

    /** An answer lasts until the next run in that folder. One that passes the deadline has failed. */
    Answer run(Path folder, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(
                Files.isExecutable(PRLIMIT) ? List.of(PRLIMIT.toString(), "--data=" + MAX_MEMORY) : List.of());
        command.add(find().orElseThrow(() -> new OpaUnavailableException(program, new NoSuchFileException(program)))
                .toString());
        command.addAll(arguments);
        Path out = folder.resolve("out");
        Path err = folder.resolve("err");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().clear();
        // Each of its threads takes a stack out of the limit.
        builder.environment().put("GOMAXPROCS", "2");
        Process process = builder.start();
        try {
            return new Answer(
                    process.waitFor(DEADLINE.toSeconds(), TimeUnit.SECONDS) && process.exitValue() == 0, out, err);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IOException("Interrupted while waiting for opa", e);
        } finally {
            process.destroyForcibly();
        }
    }

    public boolean isThere() {
        return find().isPresent();
    }

    private Optional<Path> find() {
        Stream<Path> places = program.contains(File.separator)
                ? Stream.of(Path.of(program))
                : Stream.of(requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1))
                        .filter(folder -> !folder.isEmpty())
                        .flatMap(folder -> Stream.of(Path.of(folder, program), Path.of(folder, program + ".exe")));
        return places.filter(place -> Files.isRegularFile(place) && Files.isExecutable(place))
                .findFirst()
                .map(Path::toAbsolutePath);
    }
}
