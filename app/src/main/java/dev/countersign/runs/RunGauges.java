package dev.countersign.runs;

import static dev.countersign.db.Tables.RUNS;

import dev.countersign.platform.Tx;
import dev.countersign.platform.metrics.Gauged;
import io.micrometer.core.instrument.Tags;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** On how many runs deciding has failed. */
@Component
class RunGauges implements Gauged {
    @Override
    public Stream<Reading> read(Tx tx) {
        return Stream.of(Reading.count(
                "countersign.set.aside",
                Tags.of("backlog", "runs"),
                tx.sql().fetchCount(RUNS, RunState.WAITING, RUNS.RECHECK_AT.isNotNull())));
    }
}
