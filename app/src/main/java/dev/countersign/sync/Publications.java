package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.decisions.Decisions;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Notes which merge requests have news for their host, and wakes the publisher. */
@Component
class Publications {
    private final Jobs jobs;

    Publications(Jobs jobs) {
        this.jobs = jobs;
    }

    /**
     * From now on the project's merge requests get our status. One that has never been governed gets none: a success
     * left on a commit would open the gate for a moment when the first policy arrives.
     */
    void startFor(Tx tx, Project project) {
        tx.lock(project.key());
        int started = tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.GATED, true)
                .where(HOST_REPOSITORIES.ID.eq(project.key()), HOST_REPOSITORIES.GATED.isFalse())
                .execute();
        if (started > 0) {
            want(tx, MERGE_REQUESTS.PROJECT_ID.eq(project.key()).and(MergeRequests.OPEN));
        }
    }

    /** No rule requires our status any more. What has been posted is kept true while its merge request is open. */
    static void stopFor(Tx tx, Project project) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.GATED, false)
                .where(HOST_REPOSITORIES.ID.eq(project.key()))
                .execute();
    }

    @EventListener
    void on(MergeRequests.Changed event) {
        if (event.project().connected()) {
            want(event.tx(), MERGE_REQUESTS.ID.eq(event.mergeRequest().key()));
        }
    }

    @EventListener
    void on(Decisions.Decided event) {
        want(event.tx(), MERGE_REQUESTS.ID.in(event.changed()));
        int resumed = event.tx()
                .sql()
                .update(PUBLICATIONS)
                .setNull(PUBLICATIONS.RETRY_AT)
                .where(PUBLICATIONS.ID.in(event.all()), PUBLICATIONS.RETRY_AT.isNotNull(), PUBLICATIONS.FAILURES.eq(0))
                .execute();
        if (resumed > 0) {
            jobs.wake(event.tx(), SyncConfiguration.PUBLISHER);
        }
    }

    /** Sets the row aside until its merge request has been decided, or for a moment if that news is missed. */
    static void awaitDecision(Tx tx, Backlog.Item item) {
        tx.sql()
                .update(PUBLICATIONS)
                .set(PUBLICATIONS.RETRY_AT, tx.now().plusSeconds(1))
                .where(PUBLICATIONS.ID.eq(item.key()), PUBLICATIONS.WANTED.eq(item.wanted()))
                .execute();
    }

    /** Someone else has posted our status. The delay keeps two writers from answering each other without pause. */
    static void lookSoon(Tx tx, UUID connection, String sha) {
        tx.sql()
                .update(PUBLICATIONS)
                .set(
                        PUBLICATIONS.POLL_AT,
                        DSL.least(PUBLICATIONS.POLL_AT, DSL.val(tx.now().plusSeconds(1))))
                .where(PUBLICATIONS.CONNECTION_ID.eq(connection), PUBLICATIONS.SHA.eq(sha))
                .execute();
    }

    private void want(Tx tx, Condition mergeRequests) {
        int wanted = tx.sql()
                .insertInto(PUBLICATIONS, PUBLICATIONS.ID, PUBLICATIONS.CONNECTION_ID)
                .select(DSL.select(MERGE_REQUESTS.ID, HOST_REPOSITORIES.CONNECTION_ID)
                        .from(MERGE_REQUESTS)
                        .join(HOST_REPOSITORIES)
                        .on(HOST_REPOSITORIES.ID.eq(MERGE_REQUESTS.PROJECT_ID))
                        .where(mergeRequests, HOST_REPOSITORIES.GATED.isTrue())
                        .orderBy(MERGE_REQUESTS.ID))
                .onConflict(PUBLICATIONS.ORGANIZATION_ID, PUBLICATIONS.ID)
                .doUpdate()
                .set(PUBLICATIONS.WANTED, PUBLICATIONS.WANTED.plus(1))
                .setNull(PUBLICATIONS.RETRY_AT)
                .execute();
        if (wanted > 0) {
            jobs.wake(tx, SyncConfiguration.PUBLISHER);
        }
    }
}
