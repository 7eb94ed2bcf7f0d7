package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Decides the merge requests whose own facts changed, or whose time has come. */
@Component
class LiveDecisionWorker implements Worker {
    private static final String NAME = "decide-merge-requests";
    private static final int BATCH = 50;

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
        return tx.sql().fetchExists(MERGE_REQUESTS, due(tx)) ? List.of(tx.organizationId()) : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        decider.decide(
                system,
                tx -> MergeRequests.select(tx, due(tx))
                        .orderBy(MERGE_REQUESTS.EVALUATED_AT.asc().nullsFirst())
                        .limit(BATCH)
                        .fetch(MergeRequest::of));
    }

    private static Condition due(Tx tx) {
        return MergeRequests.OPEN.and(Decisions.BEHIND_ITSELF.or(Decisions.behindTheClock(tx)));
    }
}
