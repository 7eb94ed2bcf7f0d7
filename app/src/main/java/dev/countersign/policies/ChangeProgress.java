package dev.countersign.policies;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.POLICY_CHANGES;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/**
 * How far a change has come, read off the merge requests that are open now in the projects that it affects.
 *
 * @param finishedAt when it was first seen to have nothing left to do, in any project
 */
record ChangeProgress(
        int projects,
        int total,
        int decided,
        int published,
        int failed,
        @Nullable Instant finishedAt) {
    /** The id of each project that the change affects. */
    static final Field<UUID> PROJECT = DSL.field(DSL.name("raised", "project_id"), UUID.class);

    private static final Field<Long> VERSION = DSL.field(DSL.name("raised", "version"), Long.class);

    /** Both need {@code policy_changes} before them in the query, or around it. */
    private static final Table<?> RAISED = DSL.table(
            "unnest({0}, {1}) as raised (project_id, version)",
            POLICY_CHANGES.PROJECT_IDS, POLICY_CHANGES.PROJECT_VERSIONS);

    private static final Table<?> OPEN_MERGE_REQUESTS = RAISED.join(MERGE_REQUESTS)
            .on(MERGE_REQUESTS.PROJECT_ID.eq(PROJECT), MergeRequests.OPEN)
            .leftJoin(PUBLICATIONS)
            .on(PUBLICATIONS.ID.eq(MERGE_REQUESTS.ID))
            // Under its first policy, a repository is read before any of its merge requests gets a publication.
            .leftJoin(HOST_REPOSITORIES)
            .on(HOST_REPOSITORIES.ID.eq(PROJECT), PUBLICATIONS.ID.isNull());

    private static final Condition DECIDED = MERGE_REQUESTS.DECIDED_PROJECT_VERSION.ge(VERSION);
    private static final Condition PUBLISHED = DECIDED.and(PUBLICATIONS.DONE.ge(PUBLICATIONS.WANTED));
    private static final Condition OWED_TO_HOST =
            PUBLICATIONS.DONE.lt(PUBLICATIONS.WANTED).or(HOST_REPOSITORIES.DONE.lt(HOST_REPOSITORIES.WANTED));
    private static final Condition FAILING =
            DSL.coalesce(PUBLICATIONS.FAILURES, HOST_REPOSITORIES.FAILURES).gt(0);

    /** The changes that have nothing left to do and are not yet marked so. */
    static final Condition JUST_FINISHED = POLICY_CHANGES
            .FINISHED_AT
            .isNull()
            .andNotExists(DSL.selectOne()
                    .from(OPEN_MERGE_REQUESTS)
                    .where(DECIDED.not().or(OWED_TO_HOST.andNot(FAILING))));

    /** It waits for no row, so that it cannot deadlock with a change that is dropping old ones. */
    static void markFinished(Tx tx, Condition changes) {
        tx.sql()
                .update(POLICY_CHANGES)
                .set(POLICY_CHANGES.FINISHED_AT, tx.now())
                .where(POLICY_CHANGES.ID.in(DSL.select(POLICY_CHANGES.ID)
                        .from(POLICY_CHANGES)
                        .where(changes, JUST_FINISHED)
                        .forUpdate()
                        .skipLocked()))
                .execute();
    }

    /** Counts the projects, and the merge requests of the projects, whose {@link #PROJECT} meets each condition. */
    static ChangeProgress of(Tx tx, PolicyChange change, Condition projects, Condition mergeRequests) {
        Condition row = POLICY_CHANGES.ID.eq(change.key());
        int projectCount =
                tx.sql().fetchCount(DSL.selectOne().from(POLICY_CHANGES, RAISED).where(row, projects));
        Instant finishedAt = tx.sql()
                .select(POLICY_CHANGES.FINISHED_AT)
                .from(POLICY_CHANGES)
                .where(row)
                .fetchOne(POLICY_CHANGES.FINISHED_AT);
        return tx.sql()
                .select(
                        DSL.count(),
                        DSL.count().filterWhere(DECIDED),
                        DSL.count().filterWhere(PUBLISHED),
                        DSL.count().filterWhere(DECIDED, OWED_TO_HOST, FAILING))
                .from(POLICY_CHANGES, OPEN_MERGE_REQUESTS)
                .where(row, mergeRequests)
                .fetchSingle(counts -> new ChangeProgress(
                        projectCount, counts.value1(), counts.value2(), counts.value3(), counts.value4(), finishedAt));
    }
}
