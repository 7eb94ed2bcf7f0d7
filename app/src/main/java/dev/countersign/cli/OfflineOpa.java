package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.rego.Opa;
import java.io.IOException;
import java.util.Optional;

/** Finds opa for the offline commands. */
final class OfflineOpa {
    /** The path of {@code ops/tools}, which {@code ops/countersign} sets. */
    private static final String TOOLS = "countersign.tools";

    private OfflineOpa() {}

    /** The one that the environment names, or the one on PATH, or else one that is installed now. */
    static Opa find() {
        String named = System.getenv(Opa.VARIABLE);
        Opa opa = new Opa(named == null || named.isBlank() ? "opa" : named);
        String tools = System.getProperty(TOOLS);
        return opa.program().equals(named) || opa.isThere() || tools == null
                ? opa
                : install(tools).orElse(opa);
    }

    private static Optional<Opa> install(String tools) {
        try {
            Process process = new ProcessBuilder("bash", tools, "opa")
                    .redirectError(ProcessBuilder.Redirect.INHERIT)
                    .start();
            String path = new String(process.getInputStream().readAllBytes(), UTF_8).strip();
            return process.waitFor() == 0 ? Optional.of(new Opa(path)) : Optional.empty();
        } catch (IOException e) {
            return Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }
}
