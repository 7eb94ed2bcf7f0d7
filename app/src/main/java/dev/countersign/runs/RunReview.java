package dev.countersign.runs;

import dev.countersign.db.tables.records.RunReviewsRecord;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One person's verdict on a run.
 *
 * @param state the run's, when it was given
 * @param voided whether they, or whoever issued their token, have been blocked since
 */
record RunReview(
        UUID userKey,
        boolean approves,
        RunState state,
        String note,
        Instant submittedAt,
        String remoteIp,
        @Nullable UUID tokenIssuerKey,
        boolean voided) {

    static RunReview of(RunReviewsRecord row) {
        return new RunReview(
                row.getUserId(),
                row.getApproves(),
                RunState.valueOf(row.getState()),
                row.getNote(),
                row.getSubmittedAt(),
                row.getRemoteIp(),
                row.getTokenIssuedBy(),
                row.getVoided());
    }
}
