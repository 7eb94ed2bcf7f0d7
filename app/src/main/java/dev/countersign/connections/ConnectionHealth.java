package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_OUTAGES;

import dev.countersign.db.tables.records.HostOutagesRecord;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How a connection is doing.
 *
 * @param retryAt when the host is next called, if that has been put off
 */
public record ConnectionHealth(
        State state,
        String message,
        @Nullable Instant since,
        @Nullable Instant retryAt) {
    public enum State {
        HEALTHY,
        DEGRADED,
        RATE_LIMITED,
        UNREACHABLE,
        CREDENTIAL_REJECTED
    }

    /** The errors are those of single pieces of its work. */
    public static ConnectionHealth of(Tx tx, UUID connection, List<String> errors) {
        Optional<HostOutagesRecord> outage =
                tx.sql().fetchOptional(HOST_OUTAGES, HOST_OUTAGES.CONNECTION_ID.eq(connection));
        if (outage.isPresent()) {
            HostOutagesRecord row = outage.get();
            return new ConnectionHealth(
                    State.valueOf(row.getKind()), row.getMessage(), row.getSince(), row.getRetryAt());
        }
        Optional<StoredBudget.Pause> pause = StoredBudget.pauses(tx, connection).stream()
                .max(Comparator.comparing(StoredBudget.Pause::everyCall).thenComparing(StoredBudget.Pause::until));
        if (pause.isPresent()) {
            return new ConnectionHealth(
                    State.RATE_LIMITED,
                    pause.get().explanation(),
                    null,
                    pause.get().until());
        }
        return errors.isEmpty()
                ? new ConnectionHealth(State.HEALTHY, "Nothing is failing.", null, null)
                : new ConnectionHealth(State.DEGRADED, errors.get(0), null, null);
    }
}
