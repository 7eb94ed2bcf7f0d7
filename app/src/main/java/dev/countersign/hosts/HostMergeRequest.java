package dev.countersign.hosts;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A merge request as the host has it now.
 *
 * @param sourceBranch {@code owner:branch} when it comes from a fork
 * @param baseSha the merge base
 * @param commits oldest first
 * @param reviews those that were submitted, oldest first
 * @param statuses the latest state of each status or check on the head but ours, in the host's words and lower case
 * @param workflows by each workflow's file, how each of its runs ended; {@code pending} until it has
 * @param unknown the lists that the host could not give whole
 * @param pipeline null on a host whose statuses belong to the commit
 * @param headSince when the host took this head and target for the present diff, if reviews are placed by that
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
        Map<String, String> statuses,
        Map<String, List<String>> workflows,
        List<Snapshot.Fact> unknown,
        @Nullable HostAccount mergedBy,
        @Nullable MergeTime mergeTime,
        @Nullable HostPipeline pipeline,
        @Nullable Instant headSince) {

    /** By the host's clock, and how long before the host's last answer that was: its clock need not agree with ours. */
    public record MergeTime(Instant at, Duration ago) {}

    /** Where an open one stood when it was last read whole. */
    public record Position(
            long number,
            String headSha,
            String targetBranch,
            @Nullable HostPipeline pipeline,
            @Nullable Instant headSince) {}

    public Position position() {
        return new Position(number, headSha, targetBranch, pipeline, headSince);
    }

    public enum State {
        OPENED,
        CLOSED,
        MERGED
    }

    /**
     * One commit.
     *
     * @param viaWeb whether the host's own signature shows that the host made it, as for "Update branch"
     */
    public record Commit(
            String sha,
            List<String> parents,
            @Nullable HostAccount author,
            @Nullable HostAccount committer,
            @Nullable Signature signature,
            boolean viaWeb) {}

    /**
     * A commit's signature.
     *
     * @param keyId of the GPG key that the host verified it with, as 16 upper-case hex digits
     */
    public record Signature(
            String type,
            boolean valid,
            @Nullable HostAccount signer,
            @Nullable String keyId) {}

    /**
     * One verdict.
     *
     * @param id new for each verdict that is given, and the same in every reading
     * @param sha the head that it was given on; null when that cannot be told
     */
    public record Review(
            String id,
            HostAccount reviewer,
            Change.ReviewState state,
            Instant at,
            @Nullable String sha,
            String body) {}
}
