package dev.countersign.platform.jobs;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.UUID;

/**
 * One kind of background work. A lane is a share of an organization's work, such as one host connection. A worker's
 * batches in one lane never overlap, on any replica.
 */
public interface Worker {
    /** Stored with pending tasks, so it must not change. */
    String name();

    /** Whether people are waiting on this work. It then goes ahead of bulk work. */
    boolean live();

    /** Whether it calls Git hosts. It then runs on threads that no other work needs. */
    default boolean callsHosts() {
        return false;
    }

    /** The lanes that have work due now. */
    Collection<UUID> lanesDue(Tx tx);

    /** Does a bounded amount of work. While more is due the lane queues again, behind the others that are waiting. */
    void runBatch(Actor system, UUID lane);
}
