package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.COMMENTS;
import static dev.countersign.db.Tables.REVIEWS;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** When each commit of a merge request reached it, by our own record. A commit's dates are whatever its maker chose. */
public final class PushTimes {
    private final Map<String, Instant> known;
    private final boolean rewritten;
    private final Instant now;

    /** For a reading with this head and these commits. */
    public PushTimes(
            Tx tx, Optional<MergeRequest> before, List<Facts.Commit> oldCommits, String headSha, List<String> shas) {
        String oldHead = before.map(MergeRequest::headSha).orElse(headSha);
        this.known =
                oldCommits.stream().collect(toMap(Facts.Commit::sha, Facts.Commit::pushedAt, (first, again) -> first));
        this.rewritten = !oldHead.equals(headSha) && !shas.contains(oldHead);
        this.now = oldHead.equals(headSha) ? tx.now() : notBeforeAnyAct(tx, before.orElseThrow());
    }

    /** A forced push that only drops commits changes what was approved, so those that stay count as pushed again. */
    public Instant of(String sha, @Nullable Instant reported) {
        Instant first = known.get(sha);
        if (first == null) {
            return requireNonNullElse(reported, now);
        }
        return rewritten ? now : first;
    }

    /** What we had read before this push came before it, also if the host's clock is ahead of ours. */
    private static Instant notBeforeAnyAct(Tx tx, MergeRequest mergeRequest) {
        Field<Instant> lastReview = DSL.field(DSL.select(DSL.max(REVIEWS.SUBMITTED_AT))
                .from(REVIEWS)
                .where(REVIEWS.MERGE_REQUEST_ID.eq(mergeRequest.key())));
        Field<Instant> lastComment = DSL.field(DSL.select(DSL.max(COMMENTS.CREATED_AT))
                .from(COMMENTS)
                .where(COMMENTS.MERGE_REQUEST_ID.eq(mergeRequest.key())));
        return tx.sql().fetchValue(DSL.greatest(lastReview, lastComment, DSL.val(tx.now(), COMMENTS.CREATED_AT)));
    }
}
