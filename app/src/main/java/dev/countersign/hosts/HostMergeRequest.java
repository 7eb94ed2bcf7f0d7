package dev.countersign.hosts;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A merge request as the host has it now.
 *
 * @param sourceBranch {@code owner:branch} when it comes from a fork
 * @param baseSha the merge base
 * @param commits oldest first
 * @param reviews those that were submitted, oldest first
 * @param unknown the lists that the host could not give whole
 */
public record HostMergeRequest(
        long number,
        State state,
        String title,
        String body,
        HostAccount author,
        Instant createdAt,
        boolean draft,
        String sourceBranch,
        String targetBranch,
        String headSha,
        String baseSha,
        String webUrl,
        List<String> labels,
        List<Change.ChangedFile> files,
        List<Commit> commits,
        List<Review> reviews,
        List<Snapshot.Fact> unknown,
        @Nullable HostAccount mergedBy) {

    public enum State {
        OPENED,
        CLOSED,
        MERGED
    }

    public record Commit(
            String sha,
            List<String> parents,
            @Nullable HostAccount author,
            @Nullable HostAccount committer,
            @Nullable Signature signature) {}

    public record Signature(
            String type, boolean valid, @Nullable HostAccount signer) {}

    public record Review(
            String id,
            HostAccount reviewer,
            Change.ReviewState state,
            Instant at,
            @Nullable String sha,
            String body) {}
}
