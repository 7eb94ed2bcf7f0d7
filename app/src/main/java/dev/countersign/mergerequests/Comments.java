package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.COMMENTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static java.util.stream.Collectors.toMap;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.CommentsRecord;
import dev.countersign.organizations.Users;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Stores comments. */
public final class Comments {
    private Comments() {}

    /** Oldest first. A merge request with none has no entry. */
    public static Map<UUID, List<Comment>> of(Tx tx, Collection<UUID> mergeRequests) {
        return tx.sql()
                .selectFrom(COMMENTS)
                .where(SqlArrays.among(COMMENTS.MERGE_REQUEST_ID, mergeRequests))
                .orderBy(COMMENTS.CREATED_AT, COMMENTS.OF_REVIEW, COMMENTS.EXTERNAL_ID)
                .fetchGroups(COMMENTS.MERGE_REQUEST_ID, Comment::of);
    }

    /** Either its comments or the texts of its reviews, by their ids. */
    public static Map<String, Comment> of(Tx tx, MergeRequest mergeRequest, boolean ofReviews) {
        return of(tx, List.of(mergeRequest.key())).getOrDefault(mergeRequest.key(), List.of()).stream()
                .filter(comment -> comment.ofReview() == ofReviews)
                .collect(toMap(Comment::externalId, comment -> comment));
    }

    /**
     * Makes them exactly these, less those that their writers have deleted.
     *
     * @return those that are new, changed or gone
     */
    public static List<Comment> mirror(
            Tx tx,
            MergeRequest mergeRequest,
            boolean ofReviews,
            List<Comment.Sighting> sightings,
            Comment.Setting setting) {
        Map<String, Comment> gone = new HashMap<>(of(tx, mergeRequest, ofReviews));
        List<Comment> changed = new ArrayList<>();
        for (Comment.Sighting seen : sightings) {
            Comment known = gone.get(seen.id());
            Comment next = known == null ? Comment.first(ofReviews, seen, setting) : known.seenAs(seen);
            if (next.deleted() && next.isWriters()) {
                continue;
            }
            gone.remove(seen.id());
            if (!next.equals(known)) {
                put(tx, mergeRequest, next);
                changed.add(next);
            }
        }
        if (!gone.isEmpty()) {
            tx.sql()
                    .deleteFrom(COMMENTS)
                    .where(COMMENTS.MERGE_REQUEST_ID.eq(mergeRequest.key()), COMMENTS.OF_REVIEW.eq(ofReviews))
                    .and(SqlArrays.amongTexts(COMMENTS.EXTERNAL_ID, gone.keySet()))
                    .execute();
            changed.addAll(gone.values());
        }
        if (!changed.isEmpty()) {
            MergeRequests.redecide(tx, MERGE_REQUESTS.ID.eq(mergeRequest.key()));
        }
        return changed;
    }

    /** For an edit or a deletion by someone other than the writer. The two are usernames, or logins on the host. */
    public static void auditMeddling(
            Tx tx, String mergeRequest, String commentId, boolean deleted, String writer, String by) {
        Audit.record(
                tx,
                deleted ? "comment.delete_by_other" : "comment.edit_by_other",
                mergeRequest,
                Map.of("commentId", commentId, "writer", writer, "by", by));
    }

    /** The same, if this is such a change. */
    public static void auditMeddling(Tx tx, String mergeRequest, Comment comment) {
        if (comment.changedBy() != null) {
            auditMeddling(
                    tx,
                    mergeRequest,
                    comment.externalId(),
                    comment.deleted(),
                    Users.get(tx, comment.userKey()).username(),
                    Users.get(tx, comment.changedBy()).username());
        }
    }

    private static void put(Tx tx, MergeRequest mergeRequest, Comment comment) {
        CommentsRecord row = new CommentsRecord();
        row.setMergeRequestId(mergeRequest.key());
        row.setOfReview(comment.ofReview());
        row.setExternalId(comment.externalId());
        row.setUserId(comment.userKey());
        row.setBody(comment.body());
        row.setCreatedAt(comment.createdAt());
        row.setEditedAt(comment.editedAt());
        row.setDeleted(comment.deleted());
        row.setWritersText(comment.writersText());
        row.setChangedBy(comment.changedBy());
        row.setSha(comment.sha());
        row.setPatchId(comment.patchId());
        row.setTargetBranch(comment.targetBranch());
        tx.sql()
                .insertInto(COMMENTS)
                .set(row)
                .onConflict(COMMENTS.getPrimaryKey().getFields())
                .doUpdate()
                .set(row)
                .execute();
    }
}
