package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.StoredJson;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;

/**
 * A decision on a merge request.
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
    static final List<Field<?>> COLUMNS = List.of(
            DECISIONS.TREE,
            DECISIONS.HEAD_SHA,
            DECISIONS.TARGET_BRANCH,
            DECISIONS.DECIDED_AT,
            DECISIONS.SOURCE_REPORTS,
            DECISIONS.TARGET_REPORTS);

    static StoredDecision of(org.jooq.Record row, boolean stale) {
        return new StoredDecision(
                StoredJson.unpackUnshared(row.get(DECISIONS.TREE), Decision.class),
                row.get(DECISIONS.HEAD_SHA),
                row.get(DECISIONS.TARGET_BRANCH),
                row.get(DECISIONS.DECIDED_AT),
                stale,
                List.of(row.get(DECISIONS.SOURCE_REPORTS)),
                List.of(row.get(DECISIONS.TARGET_REPORTS)));
    }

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
