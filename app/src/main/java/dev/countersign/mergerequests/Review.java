package dev.countersign.mergerequests;

import dev.countersign.db.tables.records.ReviewsRecord;
import dev.countersign.engine.Change;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One person's verdict at one moment.
 *
 * @param externalId the host's id; null for a review given through our API
 * @param patchId the diff that was reviewed, if it is known
 * @param targetBranch the target that it was given for
 */
public record Review(
        @Nullable String externalId,
        UUID userKey,
        Change.ReviewState state,
        @Nullable String sha,
        @Nullable String patchId,
        String targetBranch,
        String body,
        Instant submittedAt) {

    static Review of(ReviewsRecord row) {
        return new Review(
                row.getExternalId(),
                row.getUserId(),
                Change.ReviewState.valueOf(row.getState()),
                row.getSha(),
                row.getPatchId(),
                row.getTargetBranch(),
                row.getBody(),
                row.getSubmittedAt());
    }

    /** The same review read again. What it was given for stays as it was first seen. */
    Review after(Review known) {
        String reviewed = known.patchId == null ? patchId : known.patchId;
        return new Review(externalId, userKey, state, sha, reviewed, known.targetBranch, body, submittedAt);
    }
}
