package dev.countersign.cli.ci;

import java.net.URI;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

@Command(
        name = "release",
        description =
                "List what leaving a Git host takes, or with --yes do it. Exits 1 if it has not finished in time.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class ReleaseCommand implements Callable<Integer> {
    private static final String NOTES =
            "mutation($id: ID!, $after: String) { hostConnectionRelease(input: {id: $id}) { release { notes: %s(after: $after) { nodes { place message } pageInfo { hasNextPage endCursor } } } } }";
    private static final String PROGRESS = "release { state done total }";

    @Mixin
    ServerOptions options;

    @Option(
            names = "--host",
            required = true,
            paramLabel = "URL",
            description = "The host's address, as it was connected.")
    String host;

    @Option(names = "--yes", description = "Do it. Nothing on that host is gated afterwards.")
    boolean confirm;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            defaultValue = "1h",
            description = "How long to follow it. It goes on regardless. Default: ${DEFAULT-VALUE}.")
    String timeout;

    @Override
    public Integer call() {
        var patience = new Patience(timeout, options);
        ServerClient server = options.server();
        URI address = Connections.address(host, options);
        String id =
                Connections.idOf(server, address).orElseThrow(() -> options.wrongUse(address + " is not connected."));
        list(server, id, "steps", "");
        JsonNode release = server.change("hostConnectionRelease", Map.of("id", id, "confirm", confirm), PROGRESS)
                .path("release");
        if (release.path("state").asString().equals("NOT_STARTED")) {
            options.print("Nothing was changed. Run this again with --yes to do it.");
            return ExitCode.OK;
        }
        int shown = -1;
        while (release.path("state").asString().equals("RUNNING") && patience.pause()) {
            release = server.change("hostConnectionRelease", Map.of("id", id), PROGRESS)
                    .path("release");
            if (release.path("done").asInt() != shown) {
                shown = release.path("done").asInt();
                options.print(
                        "Releasing: " + shown + " of " + release.path("total").asInt() + ".");
            }
        }
        list(server, id, "leftovers", "Left for you in ");
        boolean finished = release.path("state").asString().equals("FINISHED");
        options.print(
                finished ? address + " has been released." : "It has not finished. The connection's errors say why.");
        return finished ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private void list(ServerClient server, String id, String field, String start) {
        server.all(
                        NOTES.formatted(field),
                        Map.of("id", id),
                        "/hostConnectionRelease/release/notes",
                        "Only an owner of the organization can release a connection.")
                .forEach(note -> options.print(start + note.path("place").asString() + ": "
                        + note.path("message").asString()));
    }
}
