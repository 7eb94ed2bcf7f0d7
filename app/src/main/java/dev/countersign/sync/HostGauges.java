package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_OUTAGES;
import static dev.countersign.db.Tables.HOST_PAUSES;

import dev.countersign.platform.Tx;
import dev.countersign.platform.metrics.Gauged;
import io.micrometer.core.instrument.Tags;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** How far behind we are with the hosts, and which connections cannot be used. */
@Component
class HostGauges implements Gauged {
    /** These are there from the start, since Prometheus sees no increase in a counter that begins at 1. */
    HostGauges() {
        Stream.of(Drift.values()).forEach(Drift::counter);
        EventDelays.timer();
    }

    @Override
    public Stream<Reading> read(Tx tx) {
        Condition paused = HOST_PAUSES.UNTIL.gt(tx.now());
        return Stream.concat(
                Backlog.ALL.stream().flatMap(backlog -> backlog.readings(tx)),
                Stream.of(
                        connections("failing", tx.sql().fetchCount(HOST_OUTAGES)),
                        connections(
                                "budget_spent",
                                tx.sql().fetchCount(HOST_PAUSES, paused, HOST_PAUSES.EVERY_CALL.isTrue())),
                        connections(
                                "budget_low",
                                tx.sql().fetchCount(HOST_PAUSES, paused, HOST_PAUSES.EVERY_CALL.isFalse()))));
    }

    private static Reading connections(String state, int count) {
        return Reading.count("countersign.host.connections", Tags.of("state", state), count);
    }
}
