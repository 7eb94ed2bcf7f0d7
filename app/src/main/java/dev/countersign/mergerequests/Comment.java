package dev.countersign.mergerequests;

import static java.util.Objects.requireNonNullElse;

import dev.countersign.db.tables.records.CommentsRecord;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A comment on a merge request, or the text of a review once it has been edited.
 *
 * @param writersText null while the body is its writer's; else the last text that we know to have been
 * @param changedBy who else edited or deleted it; null when nobody did, or we do not know who
 * @param sha a head that was there before it was written
 * @param patchId the diff that it was written on, if that is known
 */
public record Comment(
        boolean ofReview,
        String externalId,
        UUID userKey,
        String body,
        Instant createdAt,
        @Nullable Instant editedAt,
        boolean deleted,
        @Nullable String writersText,
        @Nullable UUID changedBy,
        @Nullable String sha,
        @Nullable String patchId,
        String targetBranch,
        @Nullable String voidBecause) {

    /**
     * A comment as its host, or whoever reports, has it now.
     *
     * @param changedBy who last edited or deleted it, the writer too; null if nobody has, or that is not known
     * @param writersText what the writer last had it say, if that is known from elsewhere than our earlier readings
     */
    public record Sighting(
            String id,
            UUID userKey,
            String body,
            Instant createdAt,
            @Nullable Instant editedAt,
            boolean deleted,
            @Nullable UUID changedBy,
            @Nullable String writersText) {}

    /** How the merge request stood, as far as we know, when a comment that is new to us was written. */
    public record Setting(@Nullable String sha, @Nullable String patchId, String targetBranch) {

        /** Only what is missing from an earlier list of comments is known to have come after that list's head. */
        public static Setting since(Optional<MergeRequest> whenLastListed, MergeRequest before, MergeRequest now) {
            return new Setting(
                    whenLastListed.map(MergeRequest::headSha).orElse(null),
                    whenLastListed
                            .map(MergeRequest::patchId)
                            .filter(diff -> diff.equals(now.patchId()))
                            .orElse(null),
                    before.targetBranch());
        }
    }

    static Comment of(CommentsRecord row) {
        return new Comment(
                row.getOfReview(),
                row.getExternalId(),
                row.getUserId(),
                row.getBody(),
                row.getCreatedAt(),
                row.getEditedAt(),
                row.getDeleted(),
                row.getWritersText(),
                row.getChangedBy(),
                row.getSha(),
                row.getPatchId(),
                row.getTargetBranch(),
                row.getVoidBecause());
    }

    static Comment first(boolean ofReview, Sighting seen, Setting setting) {
        return new Comment(
                        ofReview,
                        seen.id(),
                        seen.userKey(),
                        seen.body(),
                        seen.createdAt(),
                        null,
                        false,
                        seen.editedAt() == null && !seen.deleted() ? null : "",
                        null,
                        setting.sha(),
                        setting.patchId(),
                        setting.targetBranch(),
                        null)
                .seenAs(seen);
    }

    /** Hosts keep times to the second, so a text that differs from the last one is an edit whatever they say. */
    Comment seenAs(Sighting seen) {
        boolean reworded = !body.equals(seen.body());
        Instant edit = seen.editedAt() == null ? editedAt : seen.editedAt();
        if (!reworded && Objects.equals(edit, editedAt) && deleted == seen.deleted() && seen.changedBy() == null) {
            return this;
        }
        boolean byWriter = userKey.equals(seen.changedBy()) || (!reworded && edit == null && !seen.deleted());
        String lastOwn = requireNonNullElse(seen.writersText(), requireNonNullElse(writersText, body));
        return new Comment(
                ofReview,
                externalId,
                userKey,
                seen.body(),
                createdAt,
                reworded && edit == null ? createdAt : edit,
                seen.deleted(),
                byWriter ? null : lastOwn,
                byWriter ? null : seen.changedBy(),
                sha,
                patchId,
                targetBranch,
                voidBecause);
    }

    public boolean isWriters() {
        return writersText == null;
    }

    /** What its writer may have left it saying; null if it is theirs as it stands. */
    public @Nullable List<String> writersTexts() {
        if (writersText == null) {
            return null;
        }
        return changedBy == null && !deleted ? List.of(writersText, body) : List.of(writersText);
    }
}
