package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_LINK_CHECKS;

import dev.countersign.organizations.Projects;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Checks each organization's links from time to time, and keeps count of the repairs. There should never be any. */
@Component
class LinkChecks implements Worker {
    record State(@Nullable Instant checkedAt, int lastAdded, int lastRemoved, int totalRepairs) {}

    private final Transactions transactions;
    private final Duration interval;

    LinkChecks(Transactions transactions, @Value("${countersign.link-check-interval}") Duration interval) {
        this.transactions = transactions;
        this.interval = interval;
    }

    static State state(Tx tx) {
        return tx.sql()
                .fetchOptional(POLICY_LINK_CHECKS)
                .map(row ->
                        new State(row.getCheckedAt(), row.getLastAdded(), row.getLastRemoved(), row.getTotalRepairs()))
                .orElse(new State(null, 0, 0, 0));
    }

    static void count(Tx tx, LinkRepairs.Repairs repairs) {
        enrol(tx);
        tx.sql()
                .update(POLICY_LINK_CHECKS)
                .set(POLICY_LINK_CHECKS.TOTAL_REPAIRS, POLICY_LINK_CHECKS.TOTAL_REPAIRS.plus(repairs.total()))
                .execute();
    }

    @EventListener
    void on(PolicyConfigurations.Linked event) {
        enrol(event.tx());
    }

    @Override
    public String name() {
        return "check-policy-links";
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        Condition due = DSL.coalesce(POLICY_LINK_CHECKS.CHECKED_AT, POLICY_LINK_CHECKS.CREATED_AT)
                .le(tx.now().minus(interval));
        return tx.sql().fetchExists(POLICY_LINK_CHECKS, due) ? List.of(tx.organizationId()) : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        // The full recomputation holds up nobody. Only the suspects are looked at again under the lock.
        List<UUID> suspects = transactions.read(system, LinkRepairs::suspects);
        transactions.restructureAndForget(system, tx -> {
            LinkRepairs.Repairs repairs = suspects.isEmpty()
                    ? LinkRepairs.Repairs.NONE
                    : LinkRepairs.repair(tx, (project, linkedAt) -> project.in(Projects.among(suspects)));
            tx.sql()
                    .update(POLICY_LINK_CHECKS)
                    .set(POLICY_LINK_CHECKS.CHECKED_AT, tx.now())
                    .set(POLICY_LINK_CHECKS.LAST_ADDED, repairs.added())
                    .set(POLICY_LINK_CHECKS.LAST_REMOVED, repairs.removed())
                    .execute();
        });
    }

    private static void enrol(Tx tx) {
        tx.sql()
                .insertInto(POLICY_LINK_CHECKS, POLICY_LINK_CHECKS.CREATED_AT)
                .values(tx.now())
                .onConflictDoNothing()
                .execute();
    }
}
