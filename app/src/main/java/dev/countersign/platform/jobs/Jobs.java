package dev.countersign.platform.jobs;

import static java.util.stream.Collectors.toMap;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.task.TaskInstance;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Component;

/** Wakes workers. A wake-up that is lost costs only time: {@link JobTasks} looks for owed work every few seconds. */
@Component
public final class Jobs implements AutoCloseable {
    static final String TASK = "work";
    private static final Logger LOG = LoggerFactory.getLogger(Jobs.class);
    private static final int LIVE_PRIORITY = 90;
    private static final int BULK_PRIORITY = 10;

    private final ScheduledExecutorService timer = new ScheduledThreadPoolExecutor(
            1, new CustomizableThreadFactory("wake-later-"), new ThreadPoolExecutor.DiscardPolicy());
    private final Transactions transactions;
    private final Schedulers schedulers;
    // Looked up late, because workers wake each other.
    private final ObjectProvider<Worker> workers;

    Jobs(Transactions transactions, Schedulers schedulers, ObjectProvider<Worker> workers) {
        this.transactions = transactions;
        this.schedulers = schedulers;
        this.workers = workers;
    }

    /** Has the worker look for work as soon as this transaction has committed. */
    public void wake(Tx tx, String workerName) {
        tx.afterCommit(workerName, () -> dispatch(tx.organizationId(), List.of(worker(workerName))));
    }

    /** The same, once this much more time has passed. */
    @SuppressWarnings("FutureReturnValueIgnored") // Dispatching catches its own failures.
    public void wakeAfter(Tx tx, String workerName, Duration delay) {
        Runnable wake = () -> dispatch(tx.organizationId(), List.of(worker(workerName)));
        tx.afterCommit(
                List.of(workerName, delay), () -> timer.schedule(wake, delay.toMillis() + 1, TimeUnit.MILLISECONDS));
    }

    @Override
    public void close() {
        timer.shutdownNow();
    }

    void dispatchAll() {
        List<Worker> all = workers.stream().toList();
        transactions.organizations().forEach(organization -> dispatch(organization, all));
    }

    void dispatch(UUID organization, List<Worker> candidates) {
        try {
            Map<Worker, Collection<UUID>> due = transactions.read(
                    Actor.system(organization),
                    tx -> candidates.stream().collect(toMap(worker -> worker, worker -> worker.lanesDue(tx))));
            Set<Scheduler> added = new HashSet<>();
            due.forEach((worker, lanes) -> {
                for (UUID lane : lanes) {
                    Scheduler its = schedulers.of(worker);
                    // The scheduler keeps real time, whatever clock the decisions use.
                    if (its.scheduleIfNotExists(task(worker, organization, lane), Instant.now())) {
                        added.add(its);
                    }
                }
            });
            schedulers.wake(added);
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
