package dev.countersign.runs;

import dev.countersign.organizations.Projects;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.RUNS;

/** Decides the waiting runs whose policies, stack or reviewers have changed. */
@Component
class RunWorker implements Worker {
    private static final String NAME = "decide-runs";
    private static final int BATCH = 10;

    private final Transactions transactions;
    private final RunDecider decider;
    private final Jobs jobs;

    RunWorker(Transactions transactions, RunDecider decider, Jobs jobs) {
        this.transactions = transactions;
        this.decider = decider;
        this.jobs = jobs;
    }

    static Condition owed(Tx tx) {
        Field<Long> wanted = DSL.field(DSL.select(PROJECTS.VERSION).from(PROJECTS).where(PROJECTS.ID.eq(RUNS.PROJECT_ID)));
        return RunState.WAITING.and(RUNS.DECIDED_PROJECT_VERSION.lt(wanted).or(RUNS.RECHECK_AT.le(tx.now())));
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
        return true;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql().fetchExists(RUNS, owed(tx)) ? List.of(tx.organizationId()) : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        for (Run due : transactions.read(system, tx -> Runs.select(tx, owed(tx)).limit(BATCH).fetch(Run::of))) {
            transactions.writeAndForget(system, tx -> {
                tx.lock(due.stackKey());
                Runs.find(tx, RUNS.ID.eq(due.key()).and(owed(tx))).ifPresent(run -> decider.decide(tx, run));
            });
        }
    }
}
