package dev.countersign.testing;

import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.jooq.ExecuteContext;
import org.jooq.ExecuteListener;

/** Counts the SQL that answers an organization's requests, its workers' aside. */
public final class Statements implements ExecuteListener {
    private static final Map<UUID, AtomicInteger> COUNTS = new ConcurrentHashMap<>();
    private static final ThreadLocal<AtomicInteger> OF_THIS_TRANSACTION = new ThreadLocal<>();

    public static int during(Tenant tenant, Runnable requests) {
        COUNTS.put(tenant.key(), new AtomicInteger());
        requests.run();
        return COUNTS.remove(tenant.key()).get();
    }

    @Override
    public void executeStart(ExecuteContext context) {
        if (COUNTS.isEmpty() || !Thread.currentThread().getName().contains("-exec-")) {
            return;
        }
        // Each transaction starts by naming its organization.
        if (String.valueOf(context.sql()).contains("set_config('countersign.organization'")) {
            OF_THIS_TRANSACTION.set(COUNTS.get(
                    UUID.fromString(context.query().getBindValues().get(0).toString())));
        }
        Optional.ofNullable(OF_THIS_TRANSACTION.get()).ifPresent(AtomicInteger::incrementAndGet);
    }
}
