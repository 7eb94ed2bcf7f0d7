package dev.countersign.cli.ci;

import dev.countersign.engine.Wording;
import dev.countersign.platform.Inputs;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import tools.jackson.databind.JsonNode;

@Command(
        name = "waive",
        description =
                "Ask for a policy to be lifted for a time, or in an emergency lift it at once. Exits 0 if the request was made, or if nothing holds the change back any more.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields
public final class WaiveCommand implements Callable<Integer> {
    private static final String WAIVER = "waiver { id expiresAt policies { name } subject { sha } }";
    private static final String BY_HEAD =
            "query($project: ID!, $sha: String!) { project(fullPath: $project) { mergeRequests(state: OPENED, headSha: $sha) { nodes { iid } } } }";
    private static final Pattern SPAN = Pattern.compile("([1-9][0-9]{0,4})([mhd])");

    @Mixin
    CiOptions options;

    @Option(
            names = "--reason",
            required = true,
            paramLabel = "TEXT",
            description = "Why. It is shown in the decision, and kept as evidence.")
    String reason;

    @Option(
            names = "--emergency",
            description = "Lift now all that you may from the head. Someone else reviews that afterwards.")
    boolean emergency;

    @Option(
            names = "--merge-request",
            paramLabel = "NUMBER",
            description = "Default: the job's, or else the open one whose head is --sha.")
    @Nullable
    String mergeRequest;

    @Option(names = "--policy", paramLabel = "NAME", description = "The policy's name or id.")
    @Nullable
    String policy;

    @Option(names = "--finding", paramLabel = "FINGERPRINT", description = "Waive this finding throughout the project.")
    @Nullable
    String finding;

    @Option(names = "--license", paramLabel = "LICENCE", description = "Waive this licence throughout the project.")
    @Nullable
    String license;

    @Option(names = "--component", paramLabel = "NAME", description = "Waive the licence only for this component.")
    @Nullable
    String component;

    @Option(
            names = "--until",
            paramLabel = "END",
            description =
                    "A span such as 4h or 30d, a date (its start, in UTC), or a time such as 2027-03-01T12:00:00Z. Default in an emergency: the server's limit.")
    @Nullable
    String until;

    @Override
    public Integer call() {
        if (emergency && Stream.of(policy, finding, license, component).anyMatch(Objects::nonNull)) {
            throw options.wrongUse(
                    "An emergency waiver is of the whole head. Leave out --policy, --finding, --license and --component.");
        }
        if (!emergency && (policy == null || until == null)) {
            throw options.wrongUse("Give --policy and --until, or --emergency.");
        }
        if (Stream.of(mergeRequest, finding, license).filter(Objects::nonNull).count() > 1) {
            throw options.wrongUse("Give only one of --merge-request, --finding and --license.");
        }
        CiJob job = CiJob.of(options.variables);
        String project = options.project();
        Map<String, @Nullable String> input = new HashMap<>(Map.of("projectPath", project, "reason", reason));
        input.put("expiresAt", until == null ? null : end(until).toString());
        input.put("iid", mergeRequest);
        ServerClient server = options.server();
        if (finding == null && license == null) {
            String sha = mergeRequest == null ? CiJob.first(options.sha, job.sha()) : options.sha;
            String iid = CiJob.first(mergeRequest, options.sha == null ? job.mergeRequest() : null);
            input.put("sha", sha);
            input.put("iid", iid == null ? byHead(server, project, sha) : iid);
        }
        return emergency ? take(server, input) : request(server, input);
    }

    private int request(ServerClient server, Map<String, @Nullable String> input) {
        input.put("policy", policy);
        input.put("finding", finding);
        input.put("license", license);
        input.put("component", component);
        JsonNode waiver = server.change("waiverRequest", input, WAIVER).path("waiver");
        options.print("Asked to waive " + names(waiver) + " until "
                + waiver.path("expiresAt").asString() + ".");
        options.print("It takes effect when an owner where the policy is linked calls waiverGrant with "
                + waiver.path("id").asString());
        return ExitCode.OK;
    }

    private int take(ServerClient server, Map<String, @Nullable String> input) {
        JsonNode taken = server.change("emergencyWaiverCreate", input, WAIVER + " uncovered");
        JsonNode waiver = taken.path("waiver");
        options.print(
                "Waived " + names(waiver) + " on " + waiver.at("/subject/sha").asString() + " until "
                        + waiver.path("expiresAt").asString() + ".");
        options.print("It awaits review as " + waiver.path("id").asString());
        taken.path("uncovered")
                .forEach(name -> options.print(
                        "Still blocked by " + Wording.quote(name.asString()) + ", which you may not waive."));
        return taken.path("uncovered").isEmpty() ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private String byHead(ServerClient server, String project, @Nullable String sha) {
        if (sha == null) {
            throw options.wrongUse("Say which change with --merge-request or --sha.");
        }
        List<String> found =
                server.query(BY_HEAD, Map.of("project", project, "sha", sha)).findValuesAsString("iid");
        if (found.size() != 1) {
            throw options.wrongUse((found.isEmpty()
                            ? "No open merge request that this token may read has"
                            : "Several merge requests have")
                    + " the head " + sha + ". Name one with --merge-request.");
        }
        return found.get(0);
    }

    private Instant end(String text) {
        Matcher span = SPAN.matcher(text);
        if (span.matches()) {
            ChronoUnit unit =
                    Map.of("m", ChronoUnit.MINUTES, "h", ChronoUnit.HOURS).getOrDefault(span.group(2), ChronoUnit.DAYS);
            return Instant.now().truncatedTo(ChronoUnit.SECONDS).plus(Long.parseLong(span.group(1)), unit);
        }
        return Inputs.time(text)
                .orElseThrow(
                        () -> options.wrongUse("--until must be such as 4h, 30d, 2027-03-01 or 2027-03-01T12:00:00Z."));
    }

    private static String names(JsonNode waiver) {
        return Wording.all(
                waiver.findValuesAsString("name").stream().map(Wording::quote).toList());
    }
}
