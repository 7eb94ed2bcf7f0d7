package dev.countersign.scans;

import dev.countersign.access.Caller;
import dev.countersign.access.JobIdentity;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.stereotype.Controller;

@Controller
class PipelineController {
    record UpdateInput(
            String projectPath,
            String sha,
            @Nullable String pipeline,
            @Nullable String source,
            PipelineStatus status) {}

    private final Transactions transactions;
    private final UploadTargets targets;

    PipelineController(Transactions transactions, UploadTargets targets) {
        this.transactions = transactions;
        this.targets = targets;
    }

    @MutationMapping
    Done pipelineUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        transactions.writeAndForget(caller, tx -> {
            Project project = targets.project(tx, caller, input.projectPath());
            String sha = Inputs.sha("sha", input.sha());
            BranchCommits.requireFullSha(project, sha);
            JobIdentity job = caller.credential().job();
            if (job != null) {
                job.requireOwn(sha);
                // It cannot speak for the other jobs of its run, so anything but a failure is for the host to tell.
                if (input.status().wasCutShort() && !Pipelines.isIgnored(job.source())) {
                    Pipelines.update(tx, project, sha, job.pipeline(), input.status(), caller.userId());
                }
            } else if (!Pipelines.isIgnored(input.source())) {
                Pipelines.update(
                        tx,
                        project,
                        sha,
                        input.pipeline() == null ? null : Inputs.name("pipeline", input.pipeline()),
                        input.status(),
                        caller.userId());
            }
        });
        return new Done();
    }
}
