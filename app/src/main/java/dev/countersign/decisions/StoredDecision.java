package dev.countersign.decisions;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/**
 * The latest decision of a merge request.
 *
 * @param stale whether a newer one is owed
 */
public record StoredDecision(
        Decision tree,
        String headSha,
        String targetBranch,
        Instant decidedAt,
        boolean stale,
        List<UUID> sourceReports,
        List<UUID> targetReports) {
    public Status status() {
        return tree.status();
    }

    /** Whether it speaks of the merge request's present head and target. */
    public boolean isFor(MergeRequest mergeRequest) {
        return headSha.equals(mergeRequest.headSha()) && targetBranch.equals(mergeRequest.targetBranch());
    }

    public Status enforcedStatus() {
        return tree.enforced().status();
    }

    /** Without what is only observed, of which a host is told nothing. */
    public StoredDecision enforced() {
        return new StoredDecision(
                tree.enforced(), headSha, targetBranch, decidedAt, stale, sourceReports, targetReports);
    }
}
