package dev.countersign.mergerequests;

import dev.countersign.db.tables.records.ReviewsRecord;
import dev.countersign.engine.Change;
import java.time.Instant;
import java.util.Objects;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One person's verdict at one moment.
 *
 * @param externalId the host's id; null for a review given through our API
 * @param patchId the diff that was reviewed, if it is known
 * @param targetBranch the target that it was given for
 * @param tokenIssuerKey who issued the access token that it was given with, if that was someone else
 */
public record Review(
        @Nullable String externalId,
        UUID userKey,
        Change.ReviewState state,
        @Nullable String sha,
        @Nullable String patchId,
        String targetBranch,
        String body,
        Instant submittedAt,
        boolean freshLogin,
        @Nullable UUID tokenIssuerKey,
        @Nullable String voidBecause) {

    static Review of(ReviewsRecord row) {
        return new Review(
                row.getExternalId(),
                row.getUserId(),
                Change.ReviewState.valueOf(row.getState()),
                row.getSha(),
                row.getPatchId(),
                row.getTargetBranch(),
                row.getBody(),
                row.getSubmittedAt(),
                row.getFreshLogin(),
                row.getTokenIssuedBy(),
                row.getVoidBecause());
    }

    /**
     * The same review read again. When and for what it was given stays as it was first seen, since GitHub moves a review to a new
     * head whose diff it takes for the same.
     *
     * @param corrects whether this reading knows better which head it was given on
     */
    Review after(Review known, boolean corrects) {
        String head = (known.sha == null || (corrects && sha != null)) ? sha : known.sha;
        String reviewed = Objects.equals(head, known.sha) ? known.patchId : null;
        if (reviewed == null && Objects.equals(head, sha)) {
            reviewed = patchId;
        }
        return new Review(
                externalId,
                userKey,
                state,
                head,
                reviewed,
                known.targetBranch,
                body,
                known.submittedAt,
                freshLogin,
                tokenIssuerKey,
                known.voidBecause);
    }

    public boolean onHost() {
        return externalId != null;
    }

    /** Whether it ends its giver's earlier approvals. A host's reviews follow the host's own rules. */
    public boolean takesBack() {
        return !onHost() && state != Change.ReviewState.APPROVED;
    }

    /** Whether the two say the same of the same diff and target. */
    public boolean repeats(Review other) {
        return state == other.state
                && Objects.equals(sha, other.sha)
                && Objects.equals(patchId, other.patchId)
                && targetBranch.equals(other.targetBranch);
    }
}
