package dev.countersign.platform.limits;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.countersign.platform.Limits;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/**
 * Bounds what one organization holds of a replica. A request that runs holds a database connection, and one that waits
 * holds a thread of the web server, so both are counted.
 */
final class Turns {
    interface Turn {
        void end();
    }

    private record Share(Semaphore present, Semaphore running) {}

    private final LoadingCache<UUID, Share> shares;
    private final Duration patience;

    Turns(Limits limits) {
        this.patience = limits.requestWait();
        // A turn refers to its share, so a share is forgotten only when nobody is using it.
        this.shares = Caffeine.newBuilder()
                .weakValues()
                .build(organization -> new Share(
                        new Semaphore(limits.concurrentRequests() + limits.waitingRequests()),
                        new Semaphore(limits.concurrentRequests(), true)));
    }

    /** Empty if too many are waiting already, or no turn came in time. */
    Optional<Turn> await(UUID organization) {
        Share share = shares.get(organization);
        if (!share.present().tryAcquire()) {
            return Optional.empty();
        }
        try {
            if (share.running().tryAcquire(patience.toNanos(), TimeUnit.NANOSECONDS)) {
                return Optional.of(() -> {
                    share.running().release();
                    share.present().release();
                });
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        share.present().release();
        return Optional.empty();
    }
}
