package dev.countersign.evidence;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;

import dev.countersign.platform.Actor;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.convert.DurationUnit;
import org.springframework.stereotype.Component;

/** Prunes superseded decisions and raw deliveries. Evidence has its own copy of what it needs, and is never pruned. */
@Component
class Retention implements Worker {
    private static final Duration INTERVAL = Duration.ofDays(1);
    private static final int BATCH = 5000;

    private final Transactions transactions;
    private final Duration kept;

    Retention(
            Transactions transactions,
            @Value("${countersign.retention}") @DurationUnit(ChronoUnit.DAYS) Duration kept) {
        // A merge is judged by the decision that stood then, and a delivery is recognized as a repeat by the first.
        if (kept.compareTo(INTERVAL) < 0) {
            throw new StartupException("COUNTERSIGN_RETENTION must be at least a day, such as 90d.");
        }
        this.transactions = transactions;
        this.kept = kept;
    }

    @Override
    public String name() {
        return "prune";
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql()
                        .fetchExists(
                                ORGANIZATIONS,
                                DSL.coalesce(ORGANIZATIONS.PRUNED_AT, ORGANIZATIONS.CREATED_AT)
                                        .lt(tx.now().minus(INTERVAL)))
                ? List.of(tx.organizationId())
                : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        transactions.writeAndForget(system, tx -> {
            Instant before = tx.now().minus(kept);
            if (Math.max(pruneDecisions(tx, before), pruneDeliveries(tx, before)) < BATCH) {
                tx.sql()
                        .update(ORGANIZATIONS)
                        .set(ORGANIZATIONS.PRUNED_AT, tx.now())
                        .execute();
            }
        });
    }

    /** Counted from when each was superseded. */
    private static int pruneDecisions(Tx tx, Instant before) {
        var newer = DECISIONS.as("newer");
        return tx.sql()
                .deleteFrom(DECISIONS)
                .where(DECISIONS.ID.in(DSL.select(DECISIONS.ID)
                        .from(DECISIONS)
                        .join(MERGE_REQUESTS)
                        .on(MERGE_REQUESTS.ID.eq(DECISIONS.MERGE_REQUEST_ID))
                        .where(DECISIONS.DECIDED_AT.lt(before), MERGE_REQUESTS.DECISION_ID.ne(DECISIONS.ID))
                        .andExists(DSL.selectOne()
                                .from(newer)
                                .where(
                                        newer.MERGE_REQUEST_ID.eq(DECISIONS.MERGE_REQUEST_ID),
                                        newer.ID.gt(DECISIONS.ID),
                                        newer.DECIDED_AT.lt(before)))
                        .limit(BATCH)))
                .execute();
    }

    private static int pruneDeliveries(Tx tx, Instant before) {
        return tx.sql()
                .deleteFrom(WEBHOOK_DELIVERIES)
                .where(WEBHOOK_DELIVERIES.ID.in(DSL.select(WEBHOOK_DELIVERIES.ID)
                        .from(WEBHOOK_DELIVERIES)
                        .where(WEBHOOK_DELIVERIES.RECEIVED_AT.lt(before))
                        .limit(BATCH)))
                .execute();
    }
}
