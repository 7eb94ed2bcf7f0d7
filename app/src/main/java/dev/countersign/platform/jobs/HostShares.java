package dev.countersign.platform.jobs;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** Keeps one organization, however many slow hosts it connects, to half of a replica's threads for hosts. */
final class HostShares {
    private final int share;
    private final Map<UUID, Integer> running = new ConcurrentHashMap<>();

    HostShares(int threads) {
        this.share = Math.max(1, threads / 2);
    }

    /** Returns false, and runs nothing, if the organization has its share. */
    boolean tryRun(UUID organization, Runnable batch) {
        try {
            boolean within = running.merge(organization, 1, Integer::sum) <= share;
            if (within) {
                batch.run();
            }
            return within;
        } finally {
            running.computeIfPresent(organization, (any, count) -> count == 1 ? null : count - 1);
        }
    }
}
