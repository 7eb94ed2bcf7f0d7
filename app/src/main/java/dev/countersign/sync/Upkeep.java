package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_UPKEEP;

import dev.countersign.connections.HostConnections;
import java.time.Duration;
import java.time.Instant;
import java.util.UUID;
import org.jooq.Condition;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Looks after a connection as a whole: that its credential still works, and that the host sends again what we missed. */
@Component
class Upkeep implements HostTask {
    private final Duration pollInterval;

    Upkeep(@Value("${countersign.poll-interval}") Duration pollInterval) {
        this.pollInterval = pollInterval;
    }

    @EventListener
    void on(HostConnections.Created event) {
        UUID key = event.connection().key();
        event.tx()
                .sql()
                .insertInto(
                        HOST_UPKEEP, HOST_UPKEEP.ID, HOST_UPKEEP.CONNECTION_ID, HOST_UPKEEP.DONE, HOST_UPKEEP.POLL_AT)
                .values(key, key, 1L, event.tx().now().plus(pollInterval))
                .execute();
    }

    @Override
    public Backlog backlog() {
        return Backlog.UPKEEP;
    }

    @Override
    public void run(HostSession session, Backlog.Item item) {
        Condition self = HOST_UPKEEP.ID.eq(item.key());
        Instant since =
                session.read(tx -> tx.sql().fetchSingle(HOST_UPKEEP, self)).getRedeliveredUntil();
        // Until the first import, the host's webhook is not ours.
        boolean hooked =
                session.read(tx -> tx.sql().fetchExists(HOST_NAMESPACES, HOST_NAMESPACES.CONNECTION_ID.eq(item.key())));
        session.host().self();
        Instant until = hooked ? session.host().redeliver(since) : since;
        session.write(tx -> {
            tx.sql()
                    .update(HOST_UPKEEP)
                    .set(HOST_UPKEEP.REDELIVERED_UNTIL, until)
                    .where(self)
                    .execute();
            backlog().finish(tx, item, session.nextPoll(tx));
        });
    }
}
