package dev.countersign.platform.jobs;

import com.github.kagkarlsson.scheduler.Scheduler;
import com.github.kagkarlsson.scheduler.boot.config.DbSchedulerProperties;
import com.github.kagkarlsson.scheduler.task.Task;
import javax.sql.DataSource;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/**
 * A second scheduler, for the work that waits on Git hosts. It has many threads, since a host that hangs holds one for
 * long, and they are its own, so that no host can hold up a decision.
 */
@Component
final class HostScheduler implements AutoCloseable {
    private final Scheduler scheduler;

    HostScheduler(
            DataSource database,
            @Qualifier("workTask") Task<Void> work,
            DbSchedulerProperties common,
            @Value("${countersign.host-threads}") int threads) {
        this.scheduler = Scheduler.create(database, work)
                .tableName("scheduled_host_tasks")
                .threads(threads)
                .pollingInterval(common.getPollingInterval())
                .heartbeatInterval(common.getHeartbeatInterval())
                .missedHeartbeatsLimit(common.getMissedHeartbeatsLimit())
                .shutdownMaxWait(common.getShutdownMaxWait())
                .build();
    }

    Scheduler scheduler() {
        return scheduler;
    }

    @Override
    public void close() {
        scheduler.stop();
    }
}
