package dev.countersign.sync;

import dev.countersign.testing.Programs;
import dev.countersign.testing.Run;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Runs {@code ops/hooks/pre-receive} as Gitaly does for a change that is made on GitLab's pages. */
record ServerHook(Path folder, String token, String connection, String projectId, String userId) {
    /** The line is "old new ref". The variables replace the usual ones. */
    Run run(String line, Map<String, String> variables) {
        try {
            Path script = folder.resolve("pre-receive");
            Files.writeString(
                    script,
                    Files.readString(Programs.checkout().resolve("ops/hooks/pre-receive"))
                            .replace("\nCOUNTERSIGN_URL=\n", "\nCOUNTERSIGN_URL=" + TestServer.url() + "\n")
                            .replace("\nCOUNTERSIGN_TOKEN=\n", "\nCOUNTERSIGN_TOKEN=" + token + "\n")
                            .replace("\nCOUNTERSIGN_CONNECTION=\n", "\nCOUNTERSIGN_CONNECTION=" + connection + "\n")
                            .replace("\nCOUNTERSIGN_GROUPS=\n", "\nCOUNTERSIGN_GROUPS='other acme'\n"));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        ProcessBuilder command =
                new ProcessBuilder("sh", "-c", " echo \"$0\" | sh ./pre-receive", line).directory(folder.toFile());
        command.environment()
                .putAll(Map.of(
                        "GL_REPOSITORY",
                        "project-" + projectId,
                        "GL_PROJECT_PATH",
                        "acme/shop",
                        "GL_ID",
                        "user-" + userId,
                        "GL_PROTOCOL",
                        "web"));
        command.environment().putAll(variables);
        return Run.of(command);
    }
}
