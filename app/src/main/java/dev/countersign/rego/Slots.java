package dev.countersign.rego;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.countersign.platform.limits.Deadline;
import java.util.UUID;
import java.util.concurrent.Semaphore;

/** Bounds how much of one kind of work runs at once. No organization gets more than half, unless there is only one slot. */
final class Slots {
    interface Slot extends AutoCloseable {
        @Override
        void close();
    }

    private final Semaphore all;
    private final LoadingCache<UUID, Semaphore> shares;

    Slots(int count) {
        this.all = new Semaphore(count, true);
        // A slot refers to its share, so a share is forgotten only when nobody is using it.
        this.shares =
                Caffeine.newBuilder().weakValues().build(organization -> new Semaphore(Math.max(1, count / 2), true));
    }

    /** Waits, since whatever holds a slot has a time limit. A request's own deadline ends the wait. */
    Slot take(UUID organization) {
        Semaphore share = shares.get(organization);
        Deadline.acquire(share);
        try {
            Deadline.acquire(all);
        } catch (RuntimeException e) {
            share.release();
            throw e;
        }
        return () -> {
            all.release();
            share.release();
        };
    }
}
