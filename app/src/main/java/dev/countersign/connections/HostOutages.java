package dev.countersign.connections;

import static dev.countersign.db.Tables.HOST_OUTAGES;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.HostOutagesRecord;
import dev.countersign.hosts.HostException;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Backoff;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;

/** Keeps which connections are failing as a whole. All their work waits, and one cheap call at a time looks for the end. */
public final class HostOutages {
    /** An outage has begun, or ended. */
    public record Changed(Tx tx, HostConnection connection, boolean begun) {}

    /** The one who looks has this long before another does. */
    private static final Duration TURN = Duration.ofMinutes(1);

    private HostOutages() {}

    public static boolean has(Tx tx, UUID connection) {
        return tx.sql().fetchExists(HOST_OUTAGES, of(connection));
    }

    /** The connections that are not to be called yet. */
    public static Set<UUID> waiting(Tx tx) {
        return Set.copyOf(
                tx.sql().fetch(HOST_OUTAGES, HOST_OUTAGES.RETRY_AT.gt(tx.now())).getValues(HOST_OUTAGES.CONNECTION_ID));
    }

    /** Whether it is the caller's turn to see if the outage is over. */
    public static boolean takeTurn(Tx tx, UUID connection) {
        return tx.sql()
                        .update(HOST_OUTAGES)
                        .set(HOST_OUTAGES.RETRY_AT, tx.now().plus(TURN))
                        .where(of(connection), HOST_OUTAGES.RETRY_AT.le(tx.now()))
                        .execute()
                > 0;
    }

    /** The host could not even say who we are. */
    public static void note(Tx tx, HostConnection connection, HostException failure) {
        tx.lock(connection.key());
        if (HostConnections.find(tx, connection.key()).isEmpty()) {
            return;
        }
        Optional<HostOutagesRecord> known = tx.sql().fetchOptional(HOST_OUTAGES, of(connection.key()));
        String kind = (failure.reason() == HostException.Reason.UNAVAILABLE
                                || failure.reason() == HostException.Reason.ADDRESS_REFUSED
                        ? ConnectionHealth.State.UNREACHABLE
                        : ConnectionHealth.State.CREDENTIAL_REJECTED)
                .name();
        int failures = known.map(HostOutagesRecord::getFailures).orElse(0);
        HostOutagesRecord row = known.orElseGet(() -> tx.sql().newRecord(HOST_OUTAGES));
        if (known.isEmpty()) {
            row.setConnectionId(connection.key());
            row.setSince(tx.now());
            Audit.record(tx, "host_connection.outage", connection.baseUrl().toString(), Map.of("kind", kind));
            tx.publish(new Changed(tx, connection, /* begun= */ true));
        }
        row.setKind(kind);
        row.setMessage(Inputs.storable(String.valueOf(failure.getMessage())));
        row.setFailures(failures + 1);
        row.setRetryAt(tx.now().plus(Backoff.after(failures, failure.retryAfter())));
        row.store();
    }

    /** Returns whether there was one. */
    public static boolean end(Tx tx, HostConnection connection) {
        tx.lock(connection.key());
        boolean ended =
                tx.sql().deleteFrom(HOST_OUTAGES).where(of(connection.key())).execute() > 0;
        if (ended) {
            Audit.record(tx, "host_connection.recover", connection.baseUrl().toString());
            tx.publish(new Changed(tx, connection, /* begun= */ false));
        }
        return ended;
    }

    static void retryNow(Tx tx, UUID connection) {
        tx.sql()
                .update(HOST_OUTAGES)
                .set(HOST_OUTAGES.RETRY_AT, tx.now())
                .where(of(connection))
                .execute();
    }

    private static Condition of(UUID connection) {
        return HOST_OUTAGES.CONNECTION_ID.eq(connection);
    }
}
