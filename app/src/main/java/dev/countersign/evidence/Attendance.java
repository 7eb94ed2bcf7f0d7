package dev.countersign.evidence;

import static dev.countersign.db.Tables.ORGANIZATIONS;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Notes that some server is at work, so that a time in which none was shows as a period without enforcement. */
@Component
class Attendance implements Worker {
    private static final Duration STEP = Duration.ofMinutes(1);
    private static final Duration ABSENCE = Duration.ofMinutes(5);

    private final Transactions transactions;

    Attendance(Transactions transactions) {
        this.transactions = transactions;
    }

    @Override
    public String name() {
        return "note-attendance";
    }

    /** Or a long backlog would pass for an absence. */
    @Override
    public boolean live() {
        return true;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return last(tx).filter(time -> time.plus(STEP).isBefore(tx.now())).isPresent()
                ? List.of(tx.organizationId())
                : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        transactions.writeAndForget(system, tx -> {
            Optional<Instant> last = last(tx);
            int there = tx.sql()
                    .update(ORGANIZATIONS)
                    .set(ORGANIZATIONS.ATTENDED_AT, tx.now())
                    .execute();
            last.filter(time -> there > 0 && time.plus(ABSENCE).isBefore(tx.now()))
                    .ifPresent(since -> Gaps.passed(
                            tx,
                            since,
                            "",
                            "No Countersign server was at work, so no verdict was posted or withdrawn and no protection was checked.",
                            Map.of(),
                            Scopes.everywhere(tx)));
        });
    }

    private static Optional<Instant> last(Tx tx) {
        return tx.sql()
                .select(DSL.coalesce(ORGANIZATIONS.ATTENDED_AT, ORGANIZATIONS.CREATED_AT))
                .from(ORGANIZATIONS)
                .fetchOptional(Record1::value1);
    }
}
