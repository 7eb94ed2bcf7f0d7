package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/** One way in which commits reached a branch. */
public sealed interface HostLanding {
    record Merge(long number) implements HostLanding {}

    /**
     * Commits that belong to no merge request.
     *
     * @param sha the newest of them
     * @param forced whether the branch lost commits that it had
     * @param pusher null when the host does not say
     */
    record Push(String sha, boolean forced, @Nullable HostAccount pusher) implements HostLanding {}
}
