package dev.countersign.sync;

import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;

import dev.countersign.db.tables.records.WebhookDeliveriesRecord;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.List;
import org.jooq.Field;
import org.jooq.Record;
import org.jspecify.annotations.Nullable;

/**
 * A stored delivery, without its body.
 *
 * @param deliveryId the host's
 */
record WebhookDelivery(
        String id,
        @Nullable String deliveryId,
        String event,
        HostEvents.Outcome outcome,
        String summary,
        Instant receivedAt,
        @Nullable Instant replayedAt) {
    static final String TYPE = "WebhookDelivery";

    /** What {@link #of} reads. */
    static final List<Field<?>> COLUMNS = WEBHOOK_DELIVERIES
            .fieldStream()
            .filter(field -> !field.equals(WEBHOOK_DELIVERIES.BODY))
            .toList();

    static WebhookDelivery of(Record selected) {
        WebhookDeliveriesRecord row = selected.into(WEBHOOK_DELIVERIES);
        return new WebhookDelivery(
                Ids.global(TYPE, row.getId()),
                row.getExternalId(),
                row.getEvent(),
                HostEvents.Outcome.valueOf(row.getOutcome()),
                row.getSummary(),
                row.getReceivedAt(),
                row.getReplayedAt());
    }
}
