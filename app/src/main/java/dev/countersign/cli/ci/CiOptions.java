package dev.countersign.cli.ci;

import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Which server, project and commit a command is about. An option goes ahead of the job's variables. */
final class CiOptions extends ServerOptions {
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

    /** What the job says of its branch and merge request holds only for the job's own commit. */
    Target target() {
        CiJob job = CiJob.of(variables);
        String commit = required(
                CiJob.first(sha, job.sha()), "The commit cannot be told from the CI variables. Give it with --sha.");
        boolean own = commit.equalsIgnoreCase(job.sha());
        return new Target(
                project(),
                commit,
                own ? job.branch() : null,
                own ? job.mergeRequest() : null,
                CiJob.first(pipeline, job.pipeline()),
                job.pipelineSource());
    }

    String project() {
        return required(
                CiJob.first(
                        project,
                        variables.get("COUNTERSIGN_PROJECT"),
                        CiJob.of(variables).project()),
                "The project cannot be told from the CI variables. Give it with --project.");
    }

    /** The login of whoever set the job off. */
    @Nullable
    String actor() {
        return CiJob.first(variables.get("GITLAB_USER_LOGIN"), variables.get("GITHUB_ACTOR"));
    }
}
