package dev.countersign.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;

/** A working copy of a {@link Repo}, untouched by the developer's own Git settings. */
public final class Clone {
    private final Gitea.User user;
    private final Path folder;

    Clone(Repo repo, Gitea.User user) {
        this.user = user;
        try {
            folder = repo.gitea().process().newFolder();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        sh("git clone -q " + repo.gitea().url() + "/" + repo.fullName() + " .");
    }

    /** Runs shell commands in the working copy as its user, and returns their output. */
    public String sh(String script) {
        ProcessBuilder command = new ProcessBuilder("sh", "-ec", script).directory(folder.toFile());
        command.environment().clear();
        command.environment()
                .putAll(Map.of(
                        "PATH",
                        System.getenv("PATH"),
                        "GIT_CONFIG_NOSYSTEM",
                        "1",
                        "GIT_TERMINAL_PROMPT",
                        "0",
                        "GIT_CONFIG_COUNT",
                        "1",
                        "GIT_CONFIG_KEY_0",
                        "http.extraHeader",
                        "GIT_CONFIG_VALUE_0",
                        "Authorization: token " + user.token(),
                        "GIT_AUTHOR_NAME",
                        user.login(),
                        "GIT_AUTHOR_EMAIL",
                        user.email(),
                        "GIT_COMMITTER_NAME",
                        user.login(),
                        "GIT_COMMITTER_EMAIL",
                        user.email()));
        return Run.of(command).output();
    }
}
