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
import java.util.concurrent.ConcurrentHashMap;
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
    private static final Duration LEAST_GAP = Duration.ofMillis(25);

    private record Wake(UUID organization, String worker) {}

    /** Has an entry while a wake-up is being answered. */
    private final Map<Wake, Boolean> askedAgain = new ConcurrentHashMap<>();

    private final ScheduledExecutorService timer = new ScheduledThreadPoolExecutor(
            2, new CustomizableThreadFactory("wake-"), new ThreadPoolExecutor.DiscardPolicy());
    private final Transactions transactions;
    private final Schedulers schedulers;
    // Looked up late, because workers wake each other.
    private final ObjectProvider<Worker> workers;

    Jobs(Transactions transactions, Schedulers schedulers, ObjectProvider<Worker> workers) {
        this.transactions = transactions;
        this.schedulers = schedulers;
        this.workers = workers;
    }

    /** Has the worker look for work as soon as this transaction has committed. The caller does not wait for that. */
    public void wake(Tx tx, String workerName) {
        tx.afterCommit(workerName, () -> ask(new Wake(tx.organizationId(), workerName)));
    }

    /** The same, once this much more time has passed. */
    public void wakeAfter(Tx tx, String workerName, Duration delay) {
        tx.afterCommit(
                List.of(workerName, delay),
                () -> later(() -> ask(new Wake(tx.organizationId(), workerName)), delay.plusMillis(1)));
    }

    private void ask(Wake wake) {
        if (askedAgain.put(wake, true) == null) {
            timer.execute(() -> answer(wake));
        }
    }

    /** The first at once, and all that come within the next moment as one. */
    private void answer(Wake wake) {
        if (!askedAgain.remove(wake, false)) {
            askedAgain.put(wake, false);
            try {
                dispatch(wake.organization(), List.of(worker(wake.worker())));
            } finally {
                later(() -> answer(wake), LEAST_GAP);
            }
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Dispatching catches its own failures.
    private void later(Runnable task, Duration delay) {
        timer.schedule(task, delay.toMillis(), TimeUnit.MILLISECONDS);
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
