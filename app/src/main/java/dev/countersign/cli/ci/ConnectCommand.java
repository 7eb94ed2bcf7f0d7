package dev.countersign.cli.ci;

import dev.countersign.hosts.HostKind;
import java.io.Console;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

@Command(
        name = "connect",
        description =
                "Connect a Git host and import one of its namespaces, to be observed. Nothing but a webhook is set up on the host. At a terminal, it asks for what is left out.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class ConnectCommand implements Callable<Integer> {
    private static final String TOKEN = "COUNTERSIGN_HOST_TOKEN";
    private static final String JOB = "id groupPath state done total leftOut error";
    private static final String PROGRESS = "query($id: ID!) { hostImportJob(id: $id) { " + JOB + " } }";

    @Mixin
    ServerOptions options;

    @Option(
            names = "--host",
            paramLabel = "URL",
            description = "The host's address. Its access token is read from " + TOKEN + ".")
    @Nullable
    String host;

    @Option(
            names = "--kind",
            paramLabel = "KIND",
            description = "One of ${COMPLETION-CANDIDATES}. Not needed for a host that is connected.")
    @Nullable
    HostKind kind;

    @Option(
            names = "--namespace",
            paramLabel = "NAME",
            description = "The organization's name on the host, or a GitLab group's full path.")
    @Nullable
    String namespace;

    @Option(names = "--app-id", paramLabel = "ID", description = "For GitHub: the app's id.")
    @Nullable
    String appId;

    @Option(names = "--private-key", paramLabel = "FILE", description = "For GitHub: the app's private key.")
    @Nullable
    String privateKey;

    @Option(
            names = "--include",
            paramLabel = "PATTERN",
            description = "Take only repositories that match. * is any text. Can be repeated.")
    @Nullable
    List<String> include;

    @Option(
            names = "--exclude",
            paramLabel = "PATTERN",
            description = "Leave out repositories that match. Can be repeated.")
    @Nullable
    List<String> exclude;

    @Option(
            names = "--parent",
            paramLabel = "GROUP",
            description = "The group to put it under. Default: the top level.")
    @Nullable
    String parent;

    @Option(names = "--path", paramLabel = "PATH", description = "The new group's path. Default: the namespace's.")
    @Nullable
    String path;

    @Option(
            names = "--policy-project",
            paramLabel = "PROJECT",
            description = "Link this project's policies to the group, to be observed.")
    @Nullable
    String policyProject;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            defaultValue = "1h",
            description = "How long to follow the import, which goes on regardless. Default: ${DEFAULT-VALUE}.")
    String timeout;

    // From Java 22 on there can be one with no terminal. Reading it then gives null, which is handled alike.
    @SuppressWarnings("SystemConsoleNull")
    private final @Nullable Console console = System.console();

    @Override
    public Integer call() {
        var patience = new Patience(timeout, options);
        ServerClient server = options.server();
        URI address = Connections.address(given(host, "The host's address", "--host"), options);
        String name = given(namespace, "The organization or group to import", "--namespace");
        Optional<String> known = Connections.idOf(server, address);
        Map<String, Object> connection =
                known.map(id -> Map.<String, Object>of("id", id)).orElseGet(() -> credential(address));
        options.print(
                known.isPresent()
                        ? address + " is connected already. Checking its stored credential."
                        : "Checking the credential on " + address + ".");
        JsonNode missing = server.change("hostConnectionCheck", with(connection, Map.of("namespace", name)), "missing")
                .path("missing");
        if (!missing.isEmpty()) {
            missing.forEach(right -> options.print("Missing: " + right.asString()));
            options.print("Nothing was changed.");
            return ExitCode.SOFTWARE;
        }
        JsonNode job = follow(
                server,
                known.isPresent()
                        ? startImport(server, known.get(), name)
                        : connectAndImport(server, connection, address, name),
                patience);
        if (!job.path("state").asString().equals("FINISHED")) {
            options.print(
                    "The import has not finished. The server goes on with it; run this command again to follow it.");
            return ExitCode.SOFTWARE;
        }
        String group = job.path("groupPath").asString();
        int repositories = job.path("total").asInt() - 1;
        options.print("Imported " + repositories + (repositories == 1 ? " repository" : " repositories") + " into "
                + group + ", and left out " + job.path("leftOut").asInt() + ".");
        if (policyProject != null) {
            link(server, group, policyProject);
        }
        options.print(
                policyProject == null
                        ? "Nothing is enforced. Next, link a policy project to " + group + " with mode OBSERVE."
                        : policyProject
                                + " is linked in the mode OBSERVE. Its policies bind only where policyLinkEnforce says.");
        return ExitCode.OK;
    }

    private Map<String, Object> credential(URI address) {
        HostKind chosen = kind == null
                ? kindOf(given(null, "Its kind, one of " + Arrays.toString(HostKind.values()), "--kind"))
                : kind;
        Map<String, Object> place = Map.of("kind", chosen.name(), "baseUrl", address.toString());
        if (chosen != HostKind.GITHUB) {
            return with(place, Map.of("token", token()));
        }
        String id = given(appId, "The app's id", "--app-id");
        String file = given(privateKey, "The file with the app's private key", "--private-key");
        try {
            return with(place, Map.of("appId", id, "privateKey", Files.readString(Path.of(file))));
        } catch (IOException | InvalidPathException e) {
            throw options.wrongUse("The private key " + file + " cannot be read.");
        }
    }

    private JsonNode connectAndImport(ServerClient server, Map<String, Object> credential, URI address, String name) {
        JsonNode created = server.change(
                "hostConnectionCreate",
                with(
                        credential,
                        Map.of("name", address.getAuthority(), "settings", Map.of("ownPolicyMode", "OBSERVE"))),
                "hostConnection { id }");
        String id = created.at("/hostConnection/id").asString();
        try {
            JsonNode job = startImport(server, id, name);
            options.print("Connected as " + id);
            return job;
        } catch (ServerException refusal) {
            // The server refuses this if the import has begun after all.
            server.mutate("hostConnectionDelete", Map.of("id", id), "");
            throw refusal;
        }
    }

    private JsonNode startImport(ServerClient server, String connection, String name) {
        Map<String, @Nullable Object> input =
                new HashMap<>(Map.of("hostConnectionId", connection, "namespace", name, "observeOnly", true));
        input.put("include", include);
        input.put("exclude", exclude);
        input.put("parentPath", parent);
        input.put("path", path);
        return server.change("hostImport", input, "job { " + JOB + " }").path("job");
    }

    private JsonNode follow(ServerClient server, JsonNode started, Patience patience) {
        JsonNode job = started;
        String shown = "";
        while (!job.path("state").asString().equals("FINISHED") && patience.pause()) {
            job = server.queryPatiently(
                            PROGRESS, Map.of("id", started.path("id").asString()))
                    .path("hostImportJob");
            String line = "Importing: " + job.path("done").asInt() + " of "
                    + job.path("total").asInt() + "."
                    + (job.hasNonNull("error")
                            ? " Failing, and being tried again: "
                                    + job.path("error").asString()
                            : "");
            if (!line.equals(shown)) {
                options.print(line);
            }
            shown = line;
        }
        return job;
    }

    private void link(ServerClient server, String group, String project) {
        JsonNode found = server.queryPatiently(
                        "query($path: ID!) { project(fullPath: $path) { id } }", Map.of("path", project))
                .path("project");
        if (!found.isObject()) {
            throw new ServerException("There is no project " + project + ", so nothing was linked.", false, null);
        }
        server.change(
                "securityPolicyProjectAssign",
                Map.of(
                        "fullPath",
                        group,
                        "securityPolicyProjectId",
                        found.path("id").asString(),
                        "mode",
                        "OBSERVE"),
                "");
    }

    /** Never an option, since other users of the machine can read a command line. */
    private String token() {
        String token = CiJob.first(options.variables.get(TOKEN));
        if (token == null && console != null) {
            token = CiJob.first(Optional.ofNullable(console.readPassword("Its access token: "))
                    .map(String::new)
                    .orElse(null));
        }
        return options.required(token, "Set " + TOKEN + " to the access token of our account on the host.")
                .strip();
    }

    private String given(@Nullable String value, String question, String option) {
        return options.required(
                        value == null && console != null ? CiJob.first(console.readLine("%s: ", question)) : value,
                        "Give " + option + ".")
                .strip();
    }

    private HostKind kindOf(String text) {
        return Stream.of(HostKind.values())
                .filter(each -> each.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(
                        () -> options.wrongUse("The kind must be one of " + Arrays.toString(HostKind.values()) + "."));
    }

    private static Map<String, Object> with(Map<String, Object> input, Map<String, Object> more) {
        Map<String, Object> all = new HashMap<>(input);
        all.putAll(more);
        return all;
    }
}
