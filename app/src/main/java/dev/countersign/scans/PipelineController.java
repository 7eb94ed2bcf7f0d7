package dev.countersign.scans;

import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.organizations.PermittedNamespaces;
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
    private final PermittedNamespaces permitted;

    PipelineController(Transactions transactions, PermittedNamespaces permitted) {
        this.transactions = transactions;
        this.permitted = permitted;
    }

    @MutationMapping
    Done pipelineUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        transactions.writeAndForget(caller, tx -> {
            Project project = permitted.project(tx, input.projectPath(), Permission.UPLOAD_SCAN_REPORT);
            String sha = Inputs.sha("sha", input.sha());
            BranchCommits.requireFullSha(project, sha);
            if (!Pipelines.isIgnored(input.source())) {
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
