package dev.countersign.platform.jobs;

import dev.countersign.platform.Tx;
import dev.countersign.platform.metrics.Gauged;
import io.micrometer.core.instrument.Tags;
import java.time.Instant;
import java.util.stream.Stream;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** How long the oldest due job has waited for a thread. It grows when workers are too few, or down. */
@Component
class WaitingJobs implements Gauged {
    @Override
    public Stream<Reading> read(Tx tx) {
        return Stream.of("scheduled_tasks", "scheduled_host_tasks")
                .map(table -> Reading.age(
                        "countersign.job.wait.seconds",
                        Tags.of("scheduler", table.contains("host") ? "hosts" : "main"),
                        tx.sql()
                                .fetchSingle("select min(execution_time) from {0} where not picked", DSL.name(table))
                                .get(0, Instant.class),
                        // The schedulers keep real time.
                        Instant.now()));
    }
}
