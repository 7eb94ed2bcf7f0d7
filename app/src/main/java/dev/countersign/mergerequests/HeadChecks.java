package dev.countersign.mergerequests;

import dev.countersign.engine.Snapshot;
import dev.countersign.platform.graphql.Pages;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What CI has said of a merge request's head. A list is null when it is not known whole. */
record HeadChecks(
        @Nullable List<CommitStatus> statuses, @Nullable List<WorkflowResult> workflows, boolean truncated) {
    record CommitStatus(String name, String state) {}

    record WorkflowResult(String path, List<String> conclusions) {}

    static HeadChecks of(Facts facts, Pages pages) {
        List<CommitStatus> statuses = new TreeMap<>(facts.statuses())
                .entrySet().stream()
                        .map(status -> new CommitStatus(status.getKey(), status.getValue()))
                        .toList();
        List<WorkflowResult> workflows = new TreeMap<>(facts.workflows())
                .entrySet().stream()
                        .map(workflow -> new WorkflowResult(workflow.getKey(), workflow.getValue()))
                        .toList();
        return new HeadChecks(
                facts.unknown().contains(Snapshot.Fact.STATUSES) ? null : pages.head(statuses),
                facts.unknown().contains(Snapshot.Fact.WORKFLOWS) ? null : pages.head(workflows),
                pages.overflows(statuses) || pages.overflows(workflows));
    }
}
