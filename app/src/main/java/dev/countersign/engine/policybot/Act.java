package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A comment, description or review by which someone approves, disapproves or revokes.
 *
 * @param tampered whether someone else may have changed it
 * @param sha a commit that was there when it was made
 * @param voidBecause why no policy may count it in the change's favour
 * @param targetBranch the target at the time; null stands for the present one
 * @param verdict the review, when it is the review's state that counts and not only its text
 */
record Act(
        String user,
        Instant at,
        boolean edited,
        boolean tampered,
        @Nullable String sha,
        @Nullable String patchId,
        @Nullable String voidBecause,
        @Nullable String targetBranch,
        @Nullable String tokenIssuedBy,
        Change.@Nullable Review verdict) {

    static Act of(Change.Comment comment) {
        return new Act(
                comment.user(),
                comment.at(),
                comment.editedAt() != null,
                comment.writersTexts() != null,
                comment.sha(),
                comment.patchId(),
                comment.voidBecause(),
                comment.targetBranch(),
                null,
                null);
    }

    static Act of(Change.Review review) {
        return new Act(
                review.user(),
                review.at(),
                review.editedAt() != null,
                /* tampered= */ false,
                review.sha(),
                review.patchId(),
                review.voidBecause(),
                review.targetBranch(),
                review.tokenIssuedBy(),
                review.state() == Change.ReviewState.COMMENTED ? null : review);
    }

    boolean isForAnotherTarget(PullRequest request) {
        return targetBranch != null && !targetBranch.equals(request.targetBranch());
    }
}
