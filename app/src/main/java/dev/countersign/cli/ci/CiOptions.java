package dev.countersign.cli.ci;

import static java.util.Objects.requireNonNullElseGet;

import dev.countersign.platform.WebAddresses;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Which server, project and commit a command is about. An option goes ahead of the job's variables. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields
final class CiOptions {
    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "The server. Default: COUNTERSIGN_URL. The token is read from COUNTERSIGN_TOKEN.")
    @Nullable
    String url;

    @Option(
            names = "--project",
            paramLabel = "PATH",
            description = "The project's full path. Default: COUNTERSIGN_PROJECT, or the job's repository.")
    @Nullable
    String project;

    @Option(names = "--sha", paramLabel = "SHA", description = "The commit. Default: the head of the job's change.")
    @Nullable
    String sha;

    @Option(names = "--pipeline", paramLabel = "ID", description = "The pipeline. Default: the job's.")
    @Nullable
    String pipeline;

    private final Map<String, String> variables = System.getenv();

    ServerClient server() {
        String address = required(
                CiJob.first(url, variables.get("COUNTERSIGN_URL")),
                "Give the server's address with --url or COUNTERSIGN_URL.");
        // Never an option, since other users of the machine can read a command line.
        String token = requireNonNullElseGet(CiJob.first(variables.get("COUNTERSIGN_TOKEN")), this::jobToken)
                .strip();
        if (!token.matches("[\\x21-\\x7e]+")) {
            throw wrongUse("COUNTERSIGN_TOKEN must be an access token, with no spaces in it.");
        }
        return new ServerClient(
                WebAddresses.parse(address)
                        .orElseThrow(
                                () -> wrongUse("The server's address must be such as https://countersign.example.com")),
                token);
    }

    /** What the job says of its branch and merge request holds only for the job's own commit. */
    Target target() {
        CiJob job = CiJob.of(variables);
        String commit = required(
                CiJob.first(sha, job.sha()), "The commit cannot be told from the CI variables. Give it with --sha.");
        boolean own = commit.equalsIgnoreCase(job.sha());
        return new Target(
                required(
                        CiJob.first(project, variables.get("COUNTERSIGN_PROJECT"), job.project()),
                        "The project cannot be told from the CI variables. Give it with --project."),
                commit,
                own ? job.branch() : null,
                own ? job.mergeRequest() : null,
                CiJob.first(pipeline, job.pipeline()),
                job.pipelineSource());
    }

    /** The login of whoever set the job off. */
    @Nullable
    String actor() {
        return CiJob.first(variables.get("GITLAB_USER_LOGIN"), variables.get("GITHUB_ACTOR"));
    }

    ParameterException wrongUse(String message) {
        return new ParameterException(spec.commandLine(), message);
    }

    private String jobToken() {
        String audience = required(
                CiJob.first(variables.get("COUNTERSIGN_AUDIENCE")),
                "Set COUNTERSIGN_TOKEN to an access token or, in GitHub Actions, COUNTERSIGN_AUDIENCE to the connection's ciAudience.");
        return ActionsTokens.request(variables, audience.strip())
                .orElseThrow(
                        () -> wrongUse(
                                "This job has no OIDC token. Give it the permission id-token: write. A pull request from a fork never gets one: leave its reports in an artifact named countersign."));
    }

    private String required(@Nullable String value, String remedy) {
        if (value == null) {
            throw wrongUse(remedy);
        }
        return value;
    }
}
