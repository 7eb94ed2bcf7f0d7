package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_QUEUES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PUBLICATIONS;
import static dev.countersign.db.Tables.SHOWN_STATUSES;

import dev.countersign.decisions.Decisions;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Notes which merge requests have news for their host, and wakes the publisher. */
@Component
class Publications {
    private static final Duration MOMENT = Duration.ofSeconds(1);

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
            Condition changed = MERGE_REQUESTS.ID.eq(event.mergeRequest().key());
            want(event.tx(), changed);
            wantBusyQueues(event.tx(), changed);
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
        wakeIf(event.tx(), resumed > 0);
        wantBusyQueues(event.tx(), SqlArrays.among(MERGE_REQUESTS.ID, event.all()));
        EventDelays.dropIfSettled(event.tx(), DSL.noCondition());
    }

    /** Sets the row aside until its merge request has been decided, or for a moment if that news is missed. */
    static void awaitDecision(Tx tx, Backlog backlog, Backlog.Item item) {
        backlog.postpone(tx, item, MOMENT);
    }

    /** Someone else has had a hand in our status. The delay keeps two writers from answering each other without pause. */
    void lookSoon(Tx tx, UUID project, String sha) {
        Instant soon = tx.now().plus(MOMENT);
        tx.sql()
                .update(SHOWN_STATUSES)
                .setNull(SHOWN_STATUSES.STATE)
                .where(SHOWN_STATUSES.PROJECT_ID.eq(project), SHOWN_STATUSES.SHA.eq(sha))
                .execute();
        tx.sql()
                .update(PUBLICATIONS)
                .set(PUBLICATIONS.WANTED, PUBLICATIONS.WANTED.plus(1))
                .set(PUBLICATIONS.POLL_AT, DSL.least(PUBLICATIONS.POLL_AT, DSL.val(soon)))
                // What is owed already is not put off, or a stream of forgeries could keep us away.
                .set(
                        PUBLICATIONS.RETRY_AT,
                        DSL.when(PUBLICATIONS.DONE.lt(PUBLICATIONS.WANTED), PUBLICATIONS.RETRY_AT)
                                .otherwise(soon))
                .where(onCommit(project, sha))
                .execute();
        jobs.wakeAfter(tx, SyncConfiguration.PUBLISHER, MOMENT);
    }

    static Condition onCommit(UUID project, String sha) {
        return PUBLICATIONS
                .SHA
                .eq(sha)
                .and(PUBLICATIONS.ID.in(DSL.select(MERGE_REQUESTS.ID)
                        .from(MERGE_REQUESTS)
                        .where(MERGE_REQUESTS.PROJECT_ID.eq(project))));
    }

    /** Has the groups in the project's merge queues looked at, if it needs our status. */
    void wantQueue(Tx tx, UUID project) {
        wakeIf(
                tx,
                tx.sql()
                                .insertInto(HOST_MERGE_QUEUES, HOST_MERGE_QUEUES.ID, HOST_MERGE_QUEUES.CONNECTION_ID)
                                .select(DSL.select(HOST_REPOSITORIES.ID, HOST_REPOSITORIES.CONNECTION_ID)
                                        .from(HOST_REPOSITORIES)
                                        .where(HOST_REPOSITORIES.ID.eq(project), HOST_REPOSITORIES.GATED.isTrue()))
                                .onConflict(HOST_MERGE_QUEUES.getPrimaryKey().getFields())
                                .doUpdate()
                                .set(HOST_MERGE_QUEUES.WANTED, HOST_MERGE_QUEUES.WANTED.plus(1))
                                .setNull(HOST_MERGE_QUEUES.RETRY_AT)
                                .execute()
                        > 0);
    }

    /** For the queues that these merge requests could be in. One that holds no group rests, with no time for a poll. */
    void wantBusyQueues(Tx tx, Condition mergeRequests) {
        wakeIf(
                tx,
                Backlog.QUEUES_TO_PUBLISH.want(
                        tx,
                        DSL.and(
                                HOST_MERGE_QUEUES
                                        .POLL_AT
                                        .isNotNull()
                                        .or(HOST_MERGE_QUEUES.DONE.lt(HOST_MERGE_QUEUES.WANTED)),
                                DSL.exists(DSL.selectOne()
                                        .from(MERGE_REQUESTS)
                                        .where(mergeRequests, MERGE_REQUESTS.PROJECT_ID.eq(HOST_MERGE_QUEUES.ID))))));
    }

    private void wakeIf(Tx tx, boolean wanted) {
        if (wanted) {
            jobs.wake(tx, SyncConfiguration.PUBLISHER);
        }
    }

    void want(Tx tx, Condition mergeRequests) {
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
        wakeIf(tx, wanted > 0);
    }
}
