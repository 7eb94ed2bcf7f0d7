package dev.countersign.cli.ci;

import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import tools.jackson.databind.JsonNode;

@Command(name = "preview", description = "Ask what saving some policy files would do to a group. Nothing is changed.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class PreviewCommand implements Callable<Integer> {
    private static final String STATE = "{ id policyProjectPath days finished percentDone error warnings }";

    @Mixin
    ServerOptions options;

    @Option(
            names = "--group",
            required = true,
            paramLabel = "PATH",
            description = "The group or project that the policy project is linked to, or would be.")
    String group;

    @Parameters(
            paramLabel = "FILE",
            description =
                    "A manifest.yml, *.policy.yml or *.rego stands for that file in .countersign, and any other for GitLab's policy.yml.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--delete", paramLabel = "NAME", description = "A file in .countersign that the draft deletes.")
    List<String> deleted = new ArrayList<>();

    @Option(
            names = "--days",
            paramLabel = "N",
            defaultValue = "30",
            description = "How far back to look at merges. Default: 30.")
    int days;

    @Option(
            names = "--limit",
            paramLabel = "N",
            defaultValue = "20",
            description = "How many items of each list to print. Default: 20.")
    int limit;

    @Option(names = "--json", description = "Print the result as JSON.")
    boolean json;

    @Option(
            names = "--fail-if-blocking",
            description = "Exit 1 if an open merge request that passes now would be blocked.")
    boolean failIfBlocking;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            defaultValue = "30m",
            description = "How long to wait, such as 90s or 1h. Default: 30m.")
    String timeout;

    static ServerException gone() {
        return new ServerException("The preview has been deleted, or this token may no longer read it.", false, null);
    }

    @Override
    public Integer call() {
        if (days < 0 || limit < 0) {
            throw options.wrongUse("--days and --limit must not be negative.");
        }
        Patience patience = new Patience(timeout, options);
        LocalDraft draft = LocalDraft.of(files, deleted, options);
        Map<String, ?> input = Map.of("fullPath", group, "days", days, "files", draft.input(options));
        ServerClient server = options.server();
        PrintWriter out = options.spec.commandLine().getOut();
        PrintWriter err = options.spec.commandLine().getErr();

        JsonNode payload = server.mutate(
                "policyPreviewCreate", input, "errorDetails { code message line column } policyPreview " + STATE);
        JsonNode errors = payload.path("errorDetails");
        if (!errors.isEmpty()) {
            JobLog.print(err, errors.valueStream().map(draft::describe).toList());
            return errors.at("/0/code").asString().equals("INVALID_INPUT") ? ExitCode.USAGE : ExitCode.SOFTWARE;
        }
        PreviewReport report =
                PreviewReport.fetch(server, await(server, payload.path("policyPreview"), patience, err), limit);
        if (json) {
            out.println(report.preview().toPrettyString());
        } else {
            JobLog.print(out, report.lines());
        }
        return failIfBlocking && report.blocksSome() ? ExitCode.SOFTWARE : ExitCode.OK;
    }

    private JsonNode await(ServerClient server, JsonNode started, Patience patience, PrintWriter err) {
        Map<String, String> id = Map.of("id", started.path("id").asString());
        JsonNode preview = started;
        int shown = -1;
        while (!preview.path("finished").asBoolean()) {
            if (preview.path("percentDone").asInt() != shown) {
                shown = preview.path("percentDone").asInt();
                JobLog.print(err, List.of(shown + "% done"));
            }
            if (!patience.pause()) {
                server.mutate("policyPreviewDelete", id, "");
                throw new ServerException(
                        "The preview was not finished after " + timeout + ", and has been stopped.", false, null);
            }
            preview = server.queryPatiently("query($id: ID!) { policyPreview(id: $id) " + STATE + " }", id)
                    .path("policyPreview");
            if (!preview.isObject()) {
                throw gone();
            }
        }
        if (preview.path("error").isString()) {
            throw new ServerException(preview.get("error").asString(), false, null);
        }
        return preview;
    }
}
