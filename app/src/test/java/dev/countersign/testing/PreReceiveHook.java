package dev.countersign.testing;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/** {@code ops/hooks/pre-receive} on the shared {@link Gitea}. */
public final class PreReceiveHook {
    private PreReceiveHook() {}

    public static void install(Repo repo, URI server, Api owner, String connection) throws IOException {
        Api hook = owner.token(Map.of("permissions", List.of("CHECK_PUSH")));
        String script = Files.readString(Programs.checkout().resolve("ops/hooks/pre-receive"))
                .replace("\nCOUNTERSIGN_URL=\n", "\nCOUNTERSIGN_URL=" + server + "\n")
                .replace("\nCOUNTERSIGN_TOKEN=\n", "\nCOUNTERSIGN_TOKEN=" + hook.token() + "\n")
                .replace("\nCOUNTERSIGN_CONNECTION=\n", "\nCOUNTERSIGN_CONNECTION=" + connection + "\n");
        repo.gitea()
                .ok(repo.gitea().admin(), "PATCH", repo.path() + "/hooks/git/pre-receive", Map.of("content", script));
    }
}
