package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEWS;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Deletes the previews that are too old to be shown. Only the sweep wakes it. */
@Component
class PreviewExpiry implements Worker {
    private final Transactions transactions;

    PreviewExpiry(Transactions transactions) {
        this.transactions = transactions;
    }

    @Override
    public String name() {
        return "expire-previews";
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql().fetchExists(oneExpired(tx)) ? List.of(tx.organizationId()) : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        transactions.writeAndForget(system, tx -> Previews.delete(tx, POLICY_PREVIEWS.ID.in(oneExpired(tx))));
    }

    /** One can have a row for every open merge request. */
    private static Select<Record1<UUID>> oneExpired(Tx tx) {
        return DSL.select(POLICY_PREVIEWS.ID)
                .from(POLICY_PREVIEWS)
                .where(Previews.expired(tx))
                .limit(DSL.inline(1));
    }
}
