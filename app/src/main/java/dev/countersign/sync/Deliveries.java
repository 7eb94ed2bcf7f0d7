package dev.countersign.sync;

import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostConnection;
import dev.countersign.db.tables.records.WebhookDeliveriesRecord;
import dev.countersign.hosts.HostEvent;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.Map;
import org.springframework.stereotype.Component;

/** Keeps a connection's webhook deliveries, and has each acted on once unless it is replayed. */
@Component
class Deliveries {
    /** Undoes the transaction. The first delivery of that id was committed together with the work that it asked for. */
    static final class RepeatedException extends RuntimeException {}

    private static final int MAX_LABEL = 200;

    private final ReadRequests reads;
    private final Publications publications;

    Deliveries(ReadRequests reads, Publications publications) {
        this.reads = reads;
        this.publications = publications;
    }

    /** @throws RepeatedException for one with a known id, which is rare enough not to be looked for beforehand */
    void accept(Tx tx, HostConnection connection, HostEvent event, byte[] packedBody) {
        String id = event.deliveryId() == null ? null : Inputs.text("The delivery's id", event.deliveryId(), MAX_LABEL);
        String type = Inputs.text("The event's name", event.type(), MAX_LABEL);
        HostEvents.Routing routing = new HostEvents(reads, publications, tx, connection).route(event.subject());
        int stored = tx.sql()
                .insertInto(WEBHOOK_DELIVERIES)
                .set(WEBHOOK_DELIVERIES.ID, Ids.next())
                .set(WEBHOOK_DELIVERIES.CONNECTION_ID, connection.key())
                .set(WEBHOOK_DELIVERIES.EXTERNAL_ID, id)
                .set(WEBHOOK_DELIVERIES.EVENT, Inputs.storable(type))
                .set(WEBHOOK_DELIVERIES.OUTCOME, routing.outcome().name())
                .set(WEBHOOK_DELIVERIES.SUMMARY, routing.summary())
                .set(WEBHOOK_DELIVERIES.RECEIVED_AT, tx.now())
                .set(WEBHOOK_DELIVERIES.BODY, packedBody)
                .onConflictDoNothing()
                .execute();
        if (stored == 0) {
            throw new RepeatedException();
        }
    }

    void replay(Tx tx, HostConnection connection, WebhookDeliveriesRecord row, HostEvent.Subject subject) {
        HostEvents.Routing routing = new HostEvents(reads, publications, tx, connection).route(subject);
        row.setOutcome(routing.outcome().name());
        row.setSummary(routing.summary());
        row.setReplayedAt(tx.now());
        row.update();
        Audit.record(
                tx,
                "webhook_delivery.replay",
                connection.baseUrl().toString(),
                Map.of("id", Ids.global(WebhookDelivery.TYPE, row.getId()), "event", row.getEvent()));
    }
}
