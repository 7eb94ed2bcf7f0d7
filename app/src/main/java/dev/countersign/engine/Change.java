package dev.countersign.engine;

import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The facts of one merge request.
 *
 * @param commits oldest first
 * @param statuses the latest state of each status or check on the head commit
 * @param workflows the conclusions of each workflow's runs on the head commit
 * @param patchId identifies the diff, whichever commits carry it; null when it is not known
 */
public record Change(
        long number,
        String title,
        String body,
        @Nullable Instant bodyEditedAt,
        String author,
        @Nullable Instant createdAt,
        boolean draft,
        String sourceBranch,
        String targetBranch,
        String headSha,
        List<String> labels,
        List<ChangedFile> files,
        List<Commit> commits,
        List<Review> reviews,
        List<Comment> comments,
        List<Bypass> bypasses,
        List<Waiver> waivers,
        List<Exemption> exemptions,
        Map<String, String> statuses,
        Map<String, List<String>> workflows,
        @Nullable String patchId) {

    /** The same change, as if it had been meant for this branch where it was for that one. */
    public Change asIfInto(String target, String actual) {
        UnaryOperator<@Nullable String> moved = branch -> actual.equals(branch) ? target : branch;
        return with(
                target,
                reviews.stream()
                        .map(each -> new Review(
                                each.user,
                                each.state,
                                each.at,
                                each.sha,
                                moved.apply(each.targetBranch),
                                each.body,
                                each.editedAt,
                                each.reauthenticated,
                                each.patchId,
                                each.tokenIssuedBy,
                                each.voidBecause))
                        .toList(),
                comments.stream()
                        .map(each -> new Comment(
                                each.user,
                                each.body,
                                each.at,
                                each.editedAt,
                                each.patchId,
                                each.sha,
                                moved.apply(each.targetBranch),
                                each.voidBecause,
                                each.writersTexts))
                        .toList());
    }

    public Change with(String target, List<Review> otherReviews, List<Comment> otherComments) {
        return new Change(
                number,
                title,
                body,
                bodyEditedAt,
                author,
                createdAt,
                draft,
                sourceBranch,
                target,
                headSha,
                labels,
                files,
                commits,
                otherReviews,
                otherComments,
                bypasses,
                waivers,
                exemptions,
                statuses,
                workflows,
                patchId);
    }

    public record ChangedFile(
            String path, FileStatus status, @Nullable String previousPath, int additions, int deletions) {}

    public enum FileStatus {
        ADDED,
        MODIFIED,
        DELETED,
        RENAMED
    }

    /** Author and committer are null when the host knows no user for the address. */
    public record Commit(
            String sha,
            List<String> parents,
            @Nullable String author,
            @Nullable String committer,
            @Nullable Instant pushedAt,
            boolean viaWeb,
            @Nullable Signature signature) {}

    public record Signature(
            String type,
            boolean valid,
            @Nullable String signer,
            @Nullable String keyId) {}

    /**
     * One person's verdict at one moment.
     *
     * @param sha the head commit that was reviewed
     * @param targetBranch the target when the review was given; null stands for the present one
     * @param patchId the diff that was reviewed; null when it is not known
     * @param tokenIssuedBy who issued the access token that it was given with, if that was someone else
     * @param voidBecause why it cannot count as an approval under any policy, as a phrase such as "is blocked"
     */
    public record Review(
            String user,
            ReviewState state,
            Instant at,
            @Nullable String sha,
            @Nullable String targetBranch,
            String body,
            @Nullable Instant editedAt,
            boolean reauthenticated,
            @Nullable String patchId,
            @Nullable String tokenIssuedBy,
            @Nullable String voidBecause) {}

    public enum ReviewState {
        APPROVED,
        CHANGES_REQUESTED,
        COMMENTED,
        DISMISSED
    }

    /**
     * A remark on the merge request as a whole.
     *
     * @param patchId the diff when it was written; null when that is not known
     * @param sha a commit that is known to have been pushed before it was written
     * @param targetBranch as for a review
     * @param voidBecause as for a review
     * @param writersTexts null unless someone else may have edited or deleted it; then what its writer may have left
     *     it saying
     */
    public record Comment(
            String user,
            String body,
            Instant at,
            @Nullable Instant editedAt,
            @Nullable String patchId,
            @Nullable String sha,
            @Nullable String targetBranch,
            @Nullable String voidBecause,
            @Nullable List<String> writersTexts) {

        /** One of which no more is known. */
        public static Comment of(
                String user, String body, Instant at, @Nullable Instant editedAt, @Nullable String patchId) {
            return new Comment(user, body, at, editedAt, patchId, null, null, null, null);
        }
    }

    /**
     * A request to waive a policy, given by its id or its name. The policy says who may.
     *
     * @param expiresAt null for never
     */
    public record Bypass(
            String policy,
            String user,
            String reason,
            @Nullable String tokenIssuedBy,
            @Nullable Instant expiresAt) {
        public boolean holdsAt(Instant now) {
            return expiresAt == null || expiresAt.isAfter(now);
        }
    }

    /**
     * The author is a bot that is exempt from a policy's {@code any_merge_request} rules.
     *
     * @param policy its id or its name
     * @param pushedAll whether the bot pushed every commit, without which it is not
     */
    public record Exemption(String policy, boolean pushedAll) {}
}
