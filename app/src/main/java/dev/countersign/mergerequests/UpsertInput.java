package dev.countersign.mergerequests;

import dev.countersign.engine.Change;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a caller reports about a merge request. A field that is null keeps its value, if it still can be true. */
public record UpsertInput(
        String projectPath,
        String iid,
        String title,
        String author,
        String sourceBranch,
        String targetBranch,
        String headSha,
        String baseSha,
        @Nullable List<String> baseAncestors,
        @Nullable String patchId,
        @Nullable MergeRequestState state,
        @Nullable String body,
        @Nullable Instant bodyEditedAt,
        @Nullable Instant createdAt,
        @Nullable Boolean draft,
        @Nullable List<String> labels,
        @Nullable List<Change.ChangedFile> files,
        @Nullable List<Commit> commits,
        @Nullable List<CommitStatus> statuses,
        @Nullable List<Workflow> workflows,
        @Nullable String policyFile,
        @Nullable List<Remark> comments,
        @Nullable String solePusher) {

    public record Remark(
            String id,
            String author,
            String body,
            Instant createdAt,
            @Nullable Instant editedAt,
            @Nullable String editedBy) {}

    public record Commit(
            String sha,
            List<String> parents,
            @Nullable String author,
            @Nullable String committer,
            @Nullable Instant pushedAt,
            boolean viaWeb,
            Change.@Nullable Signature signature) {}

    public record CommitStatus(String name, String state) {}

    public record Workflow(String path, List<String> conclusions) {}
}
