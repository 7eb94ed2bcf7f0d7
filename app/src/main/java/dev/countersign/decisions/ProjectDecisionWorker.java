package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Actor;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.SortField;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Decides the open merge requests of projects whose policies, members or branch rules changed. */
@Component
class ProjectDecisionWorker implements Worker {
    private static final String NAME = "decide-projects";
    private static final int PROJECTS_PER_BATCH = 50;
    private static final int MERGE_REQUESTS_PER_BATCH = 500;

    /**
     * A long backlog is worked from both ends, since one lane keeps only one core busy. Where the two meet, a batch may
     * be evaluated twice, which is harmless.
     */
    private static final UUID FROM_THE_END = new UUID(0, 1);

    private static final Condition OWED = PROJECTS.DECIDED_VERSION.lt(PROJECTS.VERSION);
    private static final Condition WAITING =
            DSL.and(MERGE_REQUESTS.PROJECT_ID.eq(PROJECTS.ID), MergeRequests.OPEN, Decisions.BEHIND_ITS_PROJECT);

    private final Transactions transactions;
    private final Decider decider;
    private final Jobs jobs;

    ProjectDecisionWorker(Transactions transactions, Decider decider, Jobs jobs) {
        this.transactions = transactions;
        this.decider = decider;
        this.jobs = jobs;
    }

    @EventListener
    void on(Projects.VersionRaised event) {
        jobs.wake(event.tx(), NAME);
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        int owed = owed(tx, PROJECTS.ID.asc(), 2 * PROJECTS_PER_BATCH).size();
        if (owed == 0) {
            return List.of();
        }
        return owed < 2 * PROJECTS_PER_BATCH
                ? List.of(tx.organizationId())
                : List.of(tx.organizationId(), FROM_THE_END);
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        SortField<UUID> order = lane.equals(FROM_THE_END) ? PROJECTS.ID.desc() : PROJECTS.ID.asc();
        List<UUID> projects = transactions.read(system, tx -> owed(tx, order, PROJECTS_PER_BATCH));
        decider.decideSome(
                system,
                tx -> tx.sql()
                        .select(MergeRequest.COLUMNS)
                        .from(PROJECTS, MERGE_REQUESTS)
                        .where(
                                SqlArrays.among(PROJECTS.ID, projects),
                                SqlArrays.among(MERGE_REQUESTS.PROJECT_ID, projects),
                                WAITING)
                        .orderBy(PROJECTS.ID)
                        .limit(MERGE_REQUESTS_PER_BATCH)
                        .fetch(MergeRequest::of));
        transactions.writeAndForget(system, tx -> settle(tx, projects));
    }

    private static List<UUID> owed(Tx tx, SortField<UUID> order, int most) {
        return tx.sql()
                .select(PROJECTS.ID)
                .from(PROJECTS)
                .where(OWED)
                .orderBy(order)
                .limit(DSL.inline(most))
                .fetch(PROJECTS.ID);
    }

    /** A merge request that is opened after this looks is no loss: it is owed a decision on its own account. */
    private static void settle(Tx tx, List<UUID> projects) {
        // Locked first, so that the next statement's snapshot holds the very version that it marks as done.
        List<UUID> locked = tx.sql()
                .select(PROJECTS.ID)
                .from(PROJECTS)
                .where(SqlArrays.among(PROJECTS.ID, projects))
                .forNoKeyUpdate()
                .skipLocked()
                .fetch(PROJECTS.ID);
        tx.sql()
                .update(PROJECTS)
                .set(PROJECTS.DECIDED_VERSION, PROJECTS.VERSION)
                .where(SqlArrays.among(PROJECTS.ID, locked))
                .andNotExists(DSL.selectOne()
                        .from(MERGE_REQUESTS)
                        .where(SqlArrays.among(MERGE_REQUESTS.PROJECT_ID, locked), WAITING))
                .execute();
    }
}
