package dev.countersign.hosts;

import java.time.Duration;
import java.util.List;

/**
 * Keeps one connection within its host's rate limits, on all replicas together. An account is whatever the host counts
 * calls by, such as one installation of an App.
 */
public interface HostBudget {
    /** A limit that the host documents and does not report on, so that we have to count. */
    record Limit(String name, int calls, Duration period) {}

    HostBudget UNLIMITED = new HostBudget() {
        @Override
        public void admit(String account, List<Limit> limits) {}

        @Override
        public void exhausted(String account, Duration wait) {}

        @Override
        public void runningLow(String account, Duration untilReset) {}
    };

    /**
     * Counts one call against the limits.
     *
     * @throws HostException with {@code RATE_LIMITED} when the call must not be made yet
     */
    void admit(String account, List<Limit> limits);

    /** The host wants no call for this long. */
    void exhausted(String account, Duration wait);

    /** What is left has to last for events, so polls should wait. */
    void runningLow(String account, Duration untilReset);
}
