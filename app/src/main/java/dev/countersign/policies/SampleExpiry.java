package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_SAMPLES;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Deletes the samples that are too old to be shown. Only the sweep wakes it. */
@Component
class SampleExpiry implements Worker {
    private final Transactions transactions;

    SampleExpiry(Transactions transactions) {
        this.transactions = transactions;
    }

    @Override
    public String name() {
        return "expire-samples";
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql().fetchExists(POLICY_SAMPLES, PolicySamples.expired(tx))
                ? List.of(tx.organizationId())
                : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        transactions.write(
                system,
                tx -> tx.sql()
                        .deleteFrom(POLICY_SAMPLES)
                        .where(PolicySamples.expired(tx))
                        .execute());
    }
}
