package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.COMMENTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.REVIEWS;

import dev.countersign.access.Persons;
import dev.countersign.organizations.PersonEvents;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.Set;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** A block voids what the person has approved, also in another's name with a token that they issued. */
@Component
class Voiding {
    private static final String BLOCKED_SINCE = "has been blocked since approving";

    @EventListener
    void on(PersonEvents.Distrusted event) {
        Tx tx = event.tx();
        Select<Record1<UUID>> rows = Persons.rowsOf(event.person().key());
        Select<Record1<UUID>> unmerged = DSL.select(MERGE_REQUESTS.ID)
                .from(MERGE_REQUESTS)
                .where(MERGE_REQUESTS.STATE.ne(MergeRequestState.MERGED.name()));
        Set<UUID> touched = new HashSet<>(tx.sql()
                .update(REVIEWS)
                .set(
                        REVIEWS.VOID_BECAUSE,
                        DSL.when(REVIEWS.USER_ID.in(rows), BLOCKED_SINCE)
                                .otherwise("approved with a token whose issuer has been blocked"))
                .where(REVIEWS.USER_ID.in(rows).or(REVIEWS.TOKEN_ISSUED_BY.in(rows)))
                .and(REVIEWS.VOID_BECAUSE.isNull())
                .and(REVIEWS.MERGE_REQUEST_ID.in(unmerged))
                .returning(REVIEWS.MERGE_REQUEST_ID)
                .fetch()
                .getValues(REVIEWS.MERGE_REQUEST_ID));
        touched.addAll(tx.sql()
                .update(COMMENTS)
                .set(COMMENTS.VOID_BECAUSE, BLOCKED_SINCE)
                .where(
                        COMMENTS.USER_ID.in(rows),
                        COMMENTS.VOID_BECAUSE.isNull(),
                        COMMENTS.MERGE_REQUEST_ID.in(unmerged))
                .returning(COMMENTS.MERGE_REQUEST_ID)
                .fetch()
                .getValues(COMMENTS.MERGE_REQUEST_ID));
        MergeRequests.redecide(tx, MERGE_REQUESTS.ID.in(Projects.among(touched)));
    }
}
