package dev.countersign.runs;

import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.RUNS;

import dev.countersign.organizations.Projects;
import dev.countersign.platform.Actor;
import dev.countersign.platform.DatabaseFaults;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.jobs.Worker;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Decides the waiting runs whose policies, stack or reviewers have changed. */
@Component
class RunWorker implements Worker {
    private static final String NAME = "decide-runs";
    private static final int BATCH = 10;
    private static final Logger LOG = LoggerFactory.getLogger(RunWorker.class);
    private static final Duration PAUSE = Duration.ofMinutes(1);

    private final Transactions transactions;
    private final RunDecider decider;
    private final Jobs jobs;

    RunWorker(Transactions transactions, RunDecider decider, Jobs jobs) {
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
        return true;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql().fetchExists(RUNS, Runs.owed(tx)) ? List.of(tx.organizationId()) : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        for (Run due : transactions.read(
                system, tx -> Runs.select(tx, Runs.owed(tx)).limit(BATCH).fetch(Run::of))) {
            try {
                transactions.writeAndForget(system, tx -> {
                    tx.lock(due.stackKey());
                    Runs.find(tx, RUNS.ID.eq(due.key()).and(Runs.owed(tx))).ifPresent(run -> decider.decide(tx, run));
                });
            } catch (RuntimeException e) {
                if (DatabaseFaults.isPassing(e)) {
                    throw e;
                }
                transactions.writeAndForget(system, tx -> setAside(tx, due, e));
            }
        }
    }

    /** It goes on showing that a decision is owed. No step past a gate trusts the stored one. */
    private static void setAside(Tx tx, Run run, RuntimeException fault) {
        int found = tx.sql()
                .update(RUNS)
                .set(
                        RUNS.DECIDED_PROJECT_VERSION,
                        DSL.select(PROJECTS.VERSION).from(PROJECTS).where(PROJECTS.ID.eq(RUNS.PROJECT_ID)))
                .set(RUNS.RECHECK_AT, tx.now().plus(PAUSE))
                .where(RUNS.ID.eq(run.key()))
                .execute();
        if (found > 0) {
            LOG.error("Internal error {}", run.key(), fault);
        }
    }
}
