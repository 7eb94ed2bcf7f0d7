package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Actor;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Decides the merge requests whose own facts changed, or whose time has come. */
@Component
class LiveDecisionWorker implements Worker {
    private static final String NAME = "decide-merge-requests";
    private static final int BATCH = 25;

    private final Decider decider;
    private final Jobs jobs;

    LiveDecisionWorker(Decider decider, Jobs jobs) {
        this.decider = decider;
        this.jobs = jobs;
    }

    @EventListener
    void on(MergeRequests.VersionRaised event) {
        jobs.wake(event.tx(), NAME);
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean live() {
        return true;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return due(tx, 1).isEmpty() ? List.of() : List.of(tx.organizationId());
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        decider.decideSome(system, tx -> MergeRequests.all(tx, SqlArrays.among(MERGE_REQUESTS.ID, due(tx, BATCH))));
    }

    /**
     * Up to this many of each kind, the least often decided first so that a busy one holds up no other. Each half is in the order of its own index:
     * PostgreSQL cannot tell how few are behind, and would otherwise read every open merge request.
     */
    private static List<UUID> due(Tx tx, int most) {
        return tx.sql()
                .select(MERGE_REQUESTS.ID)
                .from(MERGE_REQUESTS)
                .where(MergeRequests.OPEN, Decisions.BEHIND_ITSELF)
                .orderBy(MERGE_REQUESTS.DECIDED_VERSION)
                .limit(DSL.inline(most))
                .union(DSL.select(MERGE_REQUESTS.ID)
                        .from(MERGE_REQUESTS)
                        .where(MergeRequests.OPEN, Decisions.behindTheClock(tx))
                        .orderBy(MERGE_REQUESTS.RECHECK_AT)
                        .limit(DSL.inline(most)))
                .fetch(MERGE_REQUESTS.ID);
    }
}
