package dev.countersign.cli.ci;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

@Command(name = "check", description = "Ask whether a commit may merge, and print why not. Exits 0 only if it may.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class CheckCommand implements Callable<Integer> {

    private static final String VERDICT =
            "{ iid mergeCheck(sha: $sha, askingPipeline: $pipeline) { allowed reasonDetails { code message } } decision { status } }";
    private static final String BY_NUMBER =
            "query($project: ID!, $sha: String!, $pipeline: String, $iid: String!) { project(fullPath: $project) { mergeRequest(iid: $iid) "
                    + VERDICT + " } }";
    private static final String BY_HEAD =
            "query($project: ID!, $sha: String!, $pipeline: String) { project(fullPath: $project) {"
                    + " mergeRequests(state: OPENED, headSha: $sha) { pageInfo { hasNextPage } nodes " + VERDICT
                    + " } } }";
    private static final Set<String> FINAL = Set.of("NOT_OPEN", "ARCHIVED", "ERROR", "REJECTED");

    /** No reasons means that the commit may merge. */
    private record Answer(List<String> reasons, boolean mayChange) {}

    @Mixin
    CiOptions options;

    @Option(
            names = "--merge-request",
            paramLabel = "NUMBER",
            description = "Default: the job's, or else every open one with this head.")
    @Nullable
    String mergeRequest;

    @Option(names = "--wait", description = "Keep asking while scans or approvals are owed.")
    boolean wait;

    @Option(
            names = "--timeout",
            paramLabel = "TIME",
            defaultValue = "10m",
            description = "How long to wait, such as 90s or 1h. Default: 10m.")
    String timeout;

    @Override
    public Integer call() {
        Patience patience = new Patience(timeout, options);
        Target target = options.target();
        ServerClient server = options.server();
        PrintWriter out = options.spec.commandLine().getOut();

        List<String> printed = List.of();
        while (true) {
            Answer answer = ask(server, target);
            if (answer.reasons().isEmpty()) {
                out.println(target.sha() + " may merge.");
                return ExitCode.OK;
            }
            if (!answer.reasons().equals(printed)) {
                printed = answer.reasons();
                JobLog.print(out, printed);
            }
            if (!wait || !answer.mayChange() || !patience.pause()) {
                out.println(target.sha() + " may not merge"
                        + (wait && answer.mayChange() ? ", after waiting " + timeout : "") + ".");
                return ExitCode.SOFTWARE;
            }
        }
    }

    private Answer ask(ServerClient server, Target target) {
        String iid = CiJob.first(mergeRequest, target.mergeRequest());
        Map<String, @Nullable String> variables =
                new HashMap<>(Map.of("project", target.project(), "sha", target.sha()));
        // This job's pipeline cannot end before this job does.
        variables.put("pipeline", target.pipeline());
        variables.put("iid", iid);
        JsonNode project;
        try {
            project = server.query(iid == null ? BY_HEAD : BY_NUMBER, variables).path("project");
        } catch (ServerException e) {
            return new Answer(List.of(String.valueOf(e.getMessage())), e.isPassing());
        }
        if (!project.isObject()) {
            return new Answer(List.of("There is no project " + target.project() + " that this token may read."), false);
        }
        if (project.at("/mergeRequests/pageInfo/hasNextPage").asBoolean(false)) {
            return new Answer(List.of("Too many merge requests have this head. Name one with --merge-request."), false);
        }
        List<JsonNode> found = (iid == null
                        ? project.at("/mergeRequests/nodes").valueStream()
                        : Stream.of(project.path("mergeRequest")))
                .filter(JsonNode::isObject)
                .toList();
        return found.isEmpty()
                ? new Answer(List.of("The server knows no such merge request of " + target.project() + " yet."), true)
                : answer(found);
    }

    private static Answer answer(List<JsonNode> mergeRequests) {
        List<String> reasons = new ArrayList<>();
        boolean mayChange = true;
        for (JsonNode each : mergeRequests) {
            if (!each.at("/mergeCheck/allowed").asBoolean(false)) {
                JsonNode details = each.at("/mergeCheck/reasonDetails");
                reasons.add("!" + each.path("iid").asString() + " is blocked:");
                details.forEach(
                        reason -> reasons.add("  " + reason.path("message").asString()));
                mayChange &= !FINAL.contains(each.at("/decision/status").asString())
                        && details.valueStream()
                                .noneMatch(reason ->
                                        FINAL.contains(reason.path("code").asString()));
            }
        }
        return new Answer(reasons, mayChange);
    }
}
