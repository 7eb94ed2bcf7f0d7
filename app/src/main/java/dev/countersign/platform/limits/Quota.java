package dev.countersign.platform.limits;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** Counts what each organization has open on this replica, up to a limit. */
public final class Quota {
    private final int limit;
    private final Map<UUID, Integer> open = new ConcurrentHashMap<>();

    public Quota(int limit) {
        this.limit = limit;
    }

    /** Returns whether it is within the limit. It counts either way, until it is given back. */
    public boolean take(UUID organization) {
        return open.merge(organization, 1, Integer::sum) <= limit;
    }

    public void giveBack(UUID organization) {
        open.computeIfPresent(organization, (same, all) -> all == 1 ? null : all - 1);
    }
}
