package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;
import static dev.countersign.db.Tables.RUN_REVIEWS;

import dev.countersign.access.Persons;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.organizations.Projects;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Ids;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Stores the reviews of runs. None is ever replaced. */
@Component
class RunReviews {
    private static final int MOST_OF_ONE_PERSON = 100;

    /** Oldest first. */
    static List<RunReview> of(Tx tx, Run run) {
        return of(tx, List.of(run.key())).getOrDefault(run.key(), List.of());
    }

    static Map<UUID, List<RunReview>> of(Tx tx, List<UUID> runs) {
        return tx.sql()
                .selectFrom(RUN_REVIEWS)
                .where(SqlArrays.among(RUN_REVIEWS.RUN_ID, runs))
                .orderBy(RUN_REVIEWS.POSITION)
                .fetchGroups(RUN_REVIEWS.RUN_ID, RunReview::of);
    }

    static void add(Tx tx, Run run, RunReview review) {
        Condition ofRun = RUN_REVIEWS.RUN_ID.eq(run.key());
        if (tx.sql().fetchCount(RUN_REVIEWS, ofRun, RUN_REVIEWS.USER_ID.eq(review.userKey())) >= MOST_OF_ONE_PERSON) {
            throw new RefusalException(
                    RefusalException.Code.LIMIT_EXCEEDED,
                    "One person may review a run at most " + MOST_OF_ONE_PERSON + " times.");
        }
        tx.sql()
                .insertInto(RUN_REVIEWS)
                .set(RUN_REVIEWS.ID, Ids.next())
                .set(RUN_REVIEWS.RUN_ID, run.key())
                .set(RUN_REVIEWS.POSITION, tx.sql().fetchCount(RUN_REVIEWS, ofRun))
                .set(RUN_REVIEWS.USER_ID, review.userKey())
                .set(RUN_REVIEWS.APPROVES, review.approves())
                .set(RUN_REVIEWS.STATE, review.state().name())
                .set(RUN_REVIEWS.NOTE, review.note())
                .set(RUN_REVIEWS.SUBMITTED_AT, review.submittedAt())
                .set(RUN_REVIEWS.REMOTE_IP, review.remoteIp())
                .set(RUN_REVIEWS.TOKEN_ISSUED_BY, review.tokenIssuerKey())
                .execute();
        Map<String, Object> details =
                new HashMap<>(Map.of("approves", review.approves(), "state", review.state(), "note", review.note()));
        if (review.tokenIssuerKey() != null) {
            details.put("tokenIssuedBy", Users.get(tx, review.tokenIssuerKey()).username());
        }
        Runs.audit(tx, run, "run.review", details);
    }

    /** A block voids what the person has approved, also in another's name with a token that they issued. */
    @EventListener
    void on(PersonEvents.Distrusted event) {
        Tx tx = event.tx();
        Select<Record1<UUID>> rows = Persons.rowsOf(event.person().key());
        List<UUID> touched = tx.sql()
                .update(RUN_REVIEWS)
                .set(RUN_REVIEWS.VOIDED, true)
                .where(
                        RUN_REVIEWS.RUN_ID.in(DSL.select(RUNS.ID).from(RUNS).where(RunState.WAITING)),
                        RUN_REVIEWS.APPROVES.isTrue())
                .and(RUN_REVIEWS.USER_ID.in(rows).or(RUN_REVIEWS.TOKEN_ISSUED_BY.in(rows)))
                .returning(RUN_REVIEWS.RUN_ID)
                .fetch()
                .getValues(RUN_REVIEWS.RUN_ID);
        Projects.redecide(tx, DSL.select(RUNS.PROJECT_ID).from(RUNS).where(SqlArrays.among(RUNS.ID, touched)));
    }
}
