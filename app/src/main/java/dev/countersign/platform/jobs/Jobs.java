package dev.countersign.platform.jobs;

import static dev.countersign.db.Tables.ORGANIZATION_DIRECTORY;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.TaskInstance;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.stereotype.Component;

/** Wakes workers. A wake-up that is lost costs only time: {@link JobTasks} looks for owed work every few seconds. */
@Component
public final class Jobs {
    static final String TASK = "work";
    private static final Logger LOG = LoggerFactory.getLogger(Jobs.class);
    private static final int LIVE_PRIORITY = 90;
    private static final int BULK_PRIORITY = 10;

    private final Transactions transactions;
    // Both are looked up late, because workers wake each other and the scheduler runs them.
    private final ObjectProvider<Scheduler> scheduler;
    private final ObjectProvider<Worker> workers;

    Jobs(Transactions transactions, ObjectProvider<Scheduler> scheduler, ObjectProvider<Worker> workers) {
        this.transactions = transactions;
        this.scheduler = scheduler;
        this.workers = workers;
    }

    /** Has the worker look for work as soon as this transaction has committed. */
    public void wake(Tx tx, String workerName) {
        tx.afterCommit(workerName, () -> dispatch(tx.organizationId(), List.of(worker(workerName))));
    }

    void dispatchAll() {
        List<Worker> all = workers.stream().toList();
        transactions
                .directory(sql -> sql.select(ORGANIZATION_DIRECTORY.ORGANIZATION_ID)
                        .from(ORGANIZATION_DIRECTORY)
                        .fetch(ORGANIZATION_DIRECTORY.ORGANIZATION_ID))
                .forEach(organization -> dispatch(organization, all));
    }

    void dispatch(UUID organization, List<Worker> candidates) {
        try {
            List<TaskInstance<Void>> due = transactions.read(
                    Actor.system(organization),
                    tx -> candidates.stream()
                            .flatMap(worker ->
                                    worker.lanesDue(tx).stream().map(lane -> task(worker, organization, lane)))
                            .toList());
            boolean added = false;
            for (TaskInstance<Void> task : due) {
                // The scheduler keeps real time, whatever clock the decisions use.
                added |= scheduler.getObject().scheduleIfNotExists(task, Instant.now());
            }
            if (added) {
                scheduler.getObject().triggerCheckForDueExecutions();
            }
        } catch (RuntimeException e) {
            // The change that asked for the work has committed, so its caller must not see a failure.
            LOG.warn("Could not wake the workers of organization {}", organization, e);
        }
    }

    Worker worker(String name) {
        return workers.stream()
                .filter(worker -> worker.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private static TaskInstance<Void> task(Worker worker, UUID organization, UUID lane) {
        return new TaskInstance.Builder<Void>(TASK, new Lane(worker.name(), organization, lane).key())
                .priority(worker.live() ? LIVE_PRIORITY : BULK_PRIORITY)
                .build();
    }
}
