package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import io.micrometer.core.instrument.Metrics;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.LongStream;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Times a merge request's way from a webhook to the status on its host. An event that leaves the decision as it was is not counted. */
final class EventDelays {
    private EventDelays() {}

    static Timer timer() {
        return Timer.builder("countersign.event.to.status")
                .description("From a webhook until the status on the host follows it")
                .serviceLevelObjectives(LongStream.of(100, 250, 500, 1000, 2500, 5000, 10_000, 30_000, 60_000, 300_000)
                        .mapToObj(Duration::ofMillis)
                        .toArray(Duration[]::new))
                .register(Metrics.globalRegistry);
    }

    /** Its status is up to date. */
    static void published(Tx tx, MergeRequest mergeRequest) {
        Condition row = ReadRequests.rowOf(mergeRequest.projectKey(), mergeRequest.number());
        stop(tx, row).forEach(since -> timer().record(Duration.between(since, tx.now())));
    }

    /** For those among these rows that have nothing left to decide or publish. */
    static void dropIfSettled(Tx tx, Condition rows) {
        stop(
                tx,
                rows.andNotExists(DSL.selectOne()
                        .from(MERGE_REQUESTS)
                        .leftJoin(PUBLICATIONS)
                        .on(PUBLICATIONS.ID.eq(MERGE_REQUESTS.ID))
                        .where(
                                MERGE_REQUESTS.PROJECT_ID.eq(HOST_MERGE_REQUESTS.PROJECT_ID),
                                MERGE_REQUESTS.IID.eq(HOST_MERGE_REQUESTS.IID),
                                MergeRequests.OPEN)
                        .and(MERGE_REQUESTS
                                .DECIDED_VERSION
                                .lt(MERGE_REQUESTS.VERSION)
                                .or(PUBLICATIONS.DONE.lt(PUBLICATIONS.WANTED)))));
    }

    /** It waits for no lock, since a figure is not worth a deadlock. */
    private static List<Instant> stop(Tx tx, Condition which) {
        Map<UUID, Instant> timed = tx.sql()
                .select(HOST_MERGE_REQUESTS.ID, HOST_MERGE_REQUESTS.EVENT_AT)
                .from(HOST_MERGE_REQUESTS)
                .where(
                        HOST_MERGE_REQUESTS.EVENT_AT.isNotNull(),
                        HOST_MERGE_REQUESTS.DONE.eq(HOST_MERGE_REQUESTS.WANTED),
                        which)
                .forNoKeyUpdate()
                .skipLocked()
                .fetchMap(HOST_MERGE_REQUESTS.ID, HOST_MERGE_REQUESTS.EVENT_AT);
        if (!timed.isEmpty()) {
            tx.sql()
                    .update(HOST_MERGE_REQUESTS)
                    .setNull(HOST_MERGE_REQUESTS.EVENT_AT)
                    .where(SqlArrays.among(HOST_MERGE_REQUESTS.ID, timed.keySet()))
                    .execute();
        }
        return List.copyOf(timed.values());
    }
}
