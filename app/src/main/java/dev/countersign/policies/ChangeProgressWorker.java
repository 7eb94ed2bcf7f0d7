package dev.countersign.policies;

import static dev.countersign.db.Tables.POLICY_CHANGES;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Notes when a change has finished though nobody was watching it. Only the sweep wakes it. */
@Component
class ChangeProgressWorker implements Worker {
    private final Transactions transactions;

    ChangeProgressWorker(Transactions transactions) {
        this.transactions = transactions;
    }

    @Override
    public String name() {
        return "finish-policy-changes";
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql().fetchExists(POLICY_CHANGES, ChangeProgress.JUST_FINISHED)
                ? List.of(tx.organizationId())
                : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        transactions.writeAndForget(system, tx -> ChangeProgress.markFinished(tx, DSL.noCondition()));
    }
}
