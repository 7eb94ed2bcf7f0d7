package dev.countersign.platform.jobs;

import com.github.kagkarlsson.scheduler.task.FailureHandler;
import com.github.kagkarlsson.scheduler.task.Task;
import com.github.kagkarlsson.scheduler.task.helper.Tasks;
import com.github.kagkarlsson.scheduler.task.schedule.FixedDelay;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import io.micrometer.core.instrument.Metrics;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.slf4j.MDC;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** The two tasks that db-scheduler knows: one batch of one lane, and the sweep that finds work nobody announced. */
@Configuration(proxyBeanMethods = false)
class JobTasks {
    private static final Duration RETRY_DELAY = Duration.ofSeconds(5);
    private static final Duration SHARE_DELAY = Duration.ofSeconds(1);

    @Bean
    Task<Void> workTask(Jobs jobs, Transactions transactions, @Value("${countersign.host-threads}") int hostThreads) {
        HostShares shares = new HostShares(hostThreads);
        return Tasks.custom(Jobs.TASK, Void.class)
                .onFailure(new FailureHandler.OnFailureRetryLater<>(RETRY_DELAY))
                .onDeadExecutionRevive()
                .execute((instance, context) -> {
                    Lane lane = Lane.parse(instance.getId());
                    Worker worker = jobs.worker(lane.worker());
                    Runnable batch = () -> run(worker, lane, transactions);
                    if (!worker.callsHosts()) {
                        batch.run();
                    } else if (!shares.tryRun(lane.organization(), batch)) {
                        return (complete, operations) ->
                                operations.reschedule(complete, Instant.now().plus(SHARE_DELAY));
                    }
                    return (complete, operations) -> {
                        // A wake-up during the batch found this task in place and did nothing, so look again.
                        operations.remove();
                        jobs.dispatch(lane.organization(), List.of(worker));
                    };
                });
    }

    @Bean
    Task<Void> sweepTask(Jobs jobs, @Value("${countersign.sweep-interval}") Duration interval) {
        return Tasks.recurring("sweep", FixedDelay.of(interval)).execute((instance, context) -> jobs.dispatchAll());
    }

    private static void run(Worker worker, Lane lane, Transactions transactions) {
        try (var unused = MDC.putCloseable("organization", lane.organization().toString())) {
            worker.runBatch(Actor.system(lane.organization()), lane.id());
        } catch (RuntimeException e) {
            // Unless the organization has been deleted under it.
            if (transactions.organizations().contains(lane.organization())) {
                Metrics.counter("countersign.job.failures", "worker", worker.name())
                        .increment();
                throw e;
            }
        }
    }
}
