package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.REVIEWS;
import static dev.countersign.db.Tables.WAIVERS;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.Caller;
import dev.countersign.access.Persons;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.ReviewsRecord;
import dev.countersign.engine.Change;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Stores reviews. */
public final class Reviews {
    private Reviews() {}

    /** Oldest first. A merge request with no review has no entry. */
    public static Map<UUID, List<Review>> of(Tx tx, Collection<UUID> mergeRequests) {
        return tx.sql()
                .selectFrom(REVIEWS)
                .where(SqlArrays.among(REVIEWS.MERGE_REQUEST_ID, mergeRequests))
                .orderBy(REVIEWS.SUBMITTED_AT, REVIEWS.ID)
                .fetchGroups(REVIEWS.MERGE_REQUEST_ID, Review::of);
    }

    /** Who has reviewed, bypassed or granted a waiver through our API on this project. */
    public static Select<Record1<UUID>> givenThroughApi(Project project) {
        Select<Record1<UUID>> its =
                DSL.select(MERGE_REQUESTS.ID).from(MERGE_REQUESTS).where(MERGE_REQUESTS.PROJECT_ID.eq(project.key()));
        return DSL.select(REVIEWS.USER_ID)
                .from(REVIEWS)
                .where(REVIEWS.MERGE_REQUEST_ID.in(its), REVIEWS.EXTERNAL_ID.isNull())
                .union(DSL.select(WAIVERS.GRANTED_BY)
                        .from(WAIVERS)
                        .where(
                                WAIVERS.PROJECT_ID.eq(project.key()),
                                WAIVERS.GRANTED_BY.isNotNull(),
                                WAIVERS.KIND.ne(StoredWaiver.Kind.EMERGENCY.name())));
    }

    /** Adds the caller's verdict on the present head, unless it is their latest already and counts for as much. */
    public static void add(
            Tx tx, Project project, MergeRequest mergeRequest, Caller caller, Change.ReviewState state, String body) {
        Optional<Review> latest = tx.sql()
                .selectFrom(REVIEWS)
                .where(
                        REVIEWS.MERGE_REQUEST_ID.eq(mergeRequest.key()),
                        REVIEWS.USER_ID.in(Persons.rowsOf(caller.userId())))
                .orderBy(REVIEWS.SUBMITTED_AT.desc(), REVIEWS.ID.desc())
                .limit(1)
                .fetchOptional(Review::of);
        Review review = new Review(
                null,
                caller.userId(),
                state,
                mergeRequest.headSha(),
                mergeRequest.patchId(),
                mergeRequest.targetBranch(),
                body,
                // Never before their last one, which a transaction that waited for the lock could otherwise be.
                latest.map(Review::submittedAt).filter(tx.now()::isBefore).orElse(tx.now()),
                caller.credential().freshLogin(),
                caller.credential().issuedBy(),
                null);
        boolean repeated = latest.filter(review::repeats)
                .filter(last -> !last.onHost() && (last.freshLogin() || !review.freshLogin()))
                .filter(last -> Objects.equals(last.tokenIssuerKey(), review.tokenIssuerKey()))
                .filter(last -> last.voidBecause() == null && last.body().equals(body))
                .isPresent();
        if (!repeated) {
            put(tx, project, mergeRequest, review);
        }
    }

    /** Makes the host's reviews exactly these, and returns whether any changed. See {@link Review#after}. */
    public static boolean mirror(
            Tx tx, Project project, MergeRequest mergeRequest, List<Review> wanted, boolean corrects) {
        Map<String, Review> gone = of(tx, mergeRequest).stream()
                .filter(review -> review.externalId() != null)
                .collect(toMap(Review::externalId, review -> review));
        boolean changed = false;
        for (Review review : wanted) {
            Review known = gone.remove(review.externalId());
            Review next = known == null ? review : review.after(known, corrects);
            if (!next.equals(known)) {
                put(tx, project, mergeRequest, next);
                changed = true;
            }
        }
        for (Review review : gone.values()) {
            tx.sql()
                    .deleteFrom(REVIEWS)
                    .where(REVIEWS.MERGE_REQUEST_ID.eq(mergeRequest.key()), REVIEWS.EXTERNAL_ID.eq(review.externalId()))
                    .execute();
            changed(tx, project, mergeRequest, review, "review.delete");
        }
        return changed || !gone.isEmpty();
    }

    /** The text of each review that was given on the host, by the host's id. */
    public static Map<String, String> textsOnHost(Tx tx, MergeRequest mergeRequest) {
        return of(tx, mergeRequest).stream().filter(Review::onHost).collect(toMap(Review::externalId, Review::body));
    }

    public static List<Review> of(Tx tx, MergeRequest mergeRequest) {
        return of(tx, List.of(mergeRequest.key())).getOrDefault(mergeRequest.key(), List.of());
    }

    private static void put(Tx tx, Project project, MergeRequest mergeRequest, Review review) {
        ReviewsRecord row = new ReviewsRecord();
        row.setMergeRequestId(mergeRequest.key());
        row.setExternalId(review.externalId());
        row.setUserId(review.userKey());
        row.setState(review.state().name());
        row.setSha(review.sha());
        row.setPatchId(review.patchId());
        row.setTargetBranch(review.targetBranch());
        row.setBody(review.body());
        row.setSubmittedAt(review.submittedAt());
        row.setFreshLogin(review.freshLogin());
        row.setTokenIssuedBy(review.tokenIssuerKey());
        tx.sql()
                .insertInto(REVIEWS)
                .set(row)
                .set(REVIEWS.ID, Ids.next())
                .onConflict(REVIEWS.ORGANIZATION_ID, REVIEWS.MERGE_REQUEST_ID, REVIEWS.EXTERNAL_ID)
                .doUpdate()
                .set(row)
                .execute();
        changed(tx, project, mergeRequest, review, "review.record");
    }

    private static void changed(Tx tx, Project project, MergeRequest mergeRequest, Review review, String action) {
        Map<String, Object> details = new HashMap<>(Map.of(
                "username",
                Users.get(tx, review.userKey()).username(),
                "state",
                review.state(),
                "sha",
                requireNonNullElse(review.sha(), ""),
                "freshLogin",
                review.freshLogin()));
        if (review.tokenIssuerKey() != null) {
            details.put("tokenIssuedBy", Users.get(tx, review.tokenIssuerKey()).username());
        }
        Audit.record(tx, action, mergeRequest.reference(project), details);
        MergeRequests.redecide(tx, MERGE_REQUESTS.ID.eq(mergeRequest.key()));
    }
}
