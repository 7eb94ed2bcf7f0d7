package dev.countersign.cli.ci;

import dev.countersign.engine.Status;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

@Command(
        name = "simulate",
        description = "Ask what a merge request's verdict would be with other reviews. Exits 0 only if it would pass.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class SimulateCommand implements Callable<Integer> {
    private static final String QUERY = """
            query($project: ID!, $iid: String!, $add: [SimulatedReviewInput!]!, $ignore: [String!]!, $export: Boolean!) {
              project(fullPath: $project) { mergeRequest(iid: $iid) { simulation(addReviews: $add, ignoreReviews: $ignore) {
                decision { status policies { nodes { name status summary } } } testCases @include(if: $export) } } } }""";

    @Mixin
    ServerOptions options;

    @Option(names = "--project", required = true, paramLabel = "PATH", description = "The project's full path.")
    String project;

    @Option(names = "--merge-request", required = true, paramLabel = "NUMBER", description = "The merge request.")
    String mergeRequest;

    @Option(names = "--approve", paramLabel = "USERNAME", description = "Take this person to have approved the head.")
    List<String> approving = new ArrayList<>();

    @Option(
            names = "--request-changes",
            paramLabel = "USERNAME",
            description = "Take this person to have asked for changes.")
    List<String> objecting = new ArrayList<>();

    @Option(names = "--ignore", paramLabel = "USERNAME", description = "Leave this person's reviews out.")
    List<String> ignored = new ArrayList<>();

    @Option(
            names = "--export",
            description = "Print a file of cases for countersign test instead, and exit 0 whatever the verdict.")
    boolean export;

    @Override
    public Integer call() {
        List<Map<String, String>> added = Stream.concat(
                        approving.stream().map(name -> Map.of("username", name)),
                        objecting.stream().map(name -> Map.of("username", name, "state", "CHANGES_REQUESTED")))
                .toList();
        JsonNode simulation = options.server()
                .queryPatiently(
                        QUERY,
                        Map.of(
                                "project",
                                project,
                                "iid",
                                mergeRequest,
                                "add",
                                added,
                                "ignore",
                                ignored,
                                "export",
                                export))
                .at("/project/mergeRequest/simulation");
        if (!simulation.isObject()) {
            throw new ServerException(
                    "There is no merge request " + project + "!" + mergeRequest + " that this token may read.",
                    false,
                    null);
        }
        PrintWriter out = options.spec.commandLine().getOut();
        if (export) {
            if (!simulation.path("testCases").isString()) {
                throw new ServerException(
                        "An export also takes read_policy, read_policy_file, read_member and read_vulnerability.",
                        false,
                        null);
            }
            out.print(simulation.get("testCases").asString());
            return ExitCode.OK;
        }
        Status status = Status.valueOf(simulation.at("/decision/status").asString());
        JobLog.print(
                out,
                simulation
                        .at("/decision/policies/nodes")
                        .valueStream()
                        .map(policy -> policy.path("name").asString() + " ("
                                + policy.path("status").asString().toLowerCase(Locale.ROOT) + "): "
                                + policy.path("summary").asString())
                        .toList());
        out.println("It would " + (status.passes() ? "pass." : "be blocked."));
        return status.passes() ? ExitCode.OK : ExitCode.SOFTWARE;
    }
}
