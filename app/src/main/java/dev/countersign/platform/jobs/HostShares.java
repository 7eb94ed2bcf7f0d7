package dev.countersign.platform.jobs;

import dev.countersign.platform.limits.Quota;
import java.util.UUID;

/** Keeps one organization, however many slow hosts it connects, to half of a replica's threads for hosts. */
final class HostShares {
    private final Quota running;

    HostShares(int threads) {
        this.running = new Quota(Math.max(1, threads / 2));
    }

    /** Returns false, and runs nothing, if the organization has its share. */
    boolean tryRun(UUID organization, Runnable batch) {
        try {
            boolean within = running.take(organization);
            if (within) {
                batch.run();
            }
            return within;
        } finally {
            running.giveBack(organization);
        }
    }
}
