package dev.countersign.previews;

import static dev.countersign.db.Tables.POLICY_PREVIEWS;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.util.Collection;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jooq.impl.DSL;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.stereotype.Component;

/** Works on an organization's previews in turn, so that a long one holds up no other. */
@Component
class PreviewWorker implements Worker {
    static final String NAME = "preview-policies";

    private static final Logger LOG = LoggerFactory.getLogger(PreviewWorker.class);
    private static final int MOST_FAILURES = 5;

    private final Transactions transactions;
    private final PreviewBatches batches;

    PreviewWorker(Transactions transactions, PreviewBatches batches) {
        this.transactions = transactions;
        this.batches = batches;
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return IntStream.range(0, PreviewTasks.LANES)
                .filter(lane -> next(tx, lane).isPresent())
                .mapToObj(lane -> new UUID(0, lane))
                .toList();
    }

    @Override
    public void runBatch(Actor system, UUID laneId) {
        int lane = (int) laneId.getLeastSignificantBits();
        transactions.read(system, tx -> next(tx, lane)).ifPresent(preview -> {
            try {
                batches.run(system, preview, lane);
            } catch (RuntimeException e) {
                transactions.writeAndForget(system, tx -> noteFailure(tx, preview));
                throw e;
            }
        });
    }

    private static Optional<UUID> next(Tx tx, int lane) {
        return tx.sql()
                .select(POLICY_PREVIEWS.ID)
                .from(POLICY_PREVIEWS)
                .where(Previews.UNFINISHED, Previews.expired(tx).not(), PreviewTasks.leftIn(lane))
                .orderBy(POLICY_PREVIEWS.WORKED_AT)
                .limit(DSL.inline(1))
                .fetchOptional(POLICY_PREVIEWS.ID);
    }

    private static void noteFailure(Tx tx, UUID preview) {
        int failures = tx.sql()
                .update(POLICY_PREVIEWS)
                .set(POLICY_PREVIEWS.FAILURES, POLICY_PREVIEWS.FAILURES.plus(1))
                .set(POLICY_PREVIEWS.WORKED_AT, tx.now())
                .where(POLICY_PREVIEWS.ID.eq(preview))
                .returning(POLICY_PREVIEWS.FAILURES)
                .fetchOptional(POLICY_PREVIEWS.FAILURES)
                .orElse(0);
        if (failures >= MOST_FAILURES) {
            LOG.error("Gave up on the preview {} of organization {}", preview, tx.organizationId());
            PreviewBatches.finish(tx, preview, "The preview could not be completed. The server's log has the cause.");
        }
    }
}
