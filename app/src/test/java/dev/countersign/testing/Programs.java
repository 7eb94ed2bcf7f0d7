package dev.countersign.testing;

import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** The other programs that tests run. */
public final class Programs {
    private record Outcome(Path program, String remedy) {}

    private static final Map<String, Outcome> LOOKED_UP = new ConcurrentHashMap<>();

    private Programs() {}

    /** Finds or installs the program. If it cannot be had, the calling test is skipped, or fails under CI=true. */
    public static Path require(String name) {
        Outcome outcome = LOOKED_UP.computeIfAbsent(name, Programs::lookUp);
        if (outcome.program() != null) {
            return outcome.program();
        }
        String message = "This test needs " + name + ". " + outcome.remedy();
        if ("true".equalsIgnoreCase(System.getenv("CI"))) {
            throw new AssertionError(message);
        }
        // Maven's summary counts skipped tests, but does not say why.
        System.err.println("SKIPPED: " + message);
        return Assumptions.abort(message);
    }

    /** The root of the checkout. */
    public static Path checkout() {
        return Stream.iterate(Path.of("").toAbsolutePath(), Objects::nonNull, Path::getParent)
                .filter(folder -> Files.exists(folder.resolve("ops/tools")))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("Run the tests from inside the checkout"));
    }

    private static Outcome lookUp(String name) {
        try {
            Run run = Run.of(
                    new ProcessBuilder("bash", checkout().resolve("ops/tools").toString(), name));
            return run.exit() == 0 ? new Outcome(Path.of(run.out()), null) : new Outcome(null, run.err());
        } catch (UncheckedIOException e) {
            return new Outcome(null, "ops/tools needs bash: " + e.getMessage());
        }
    }
}
