package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.rest.Api;
import java.time.Duration;

/** How often and how long we wait for GitLab to catch up with itself. */
final class Patience {
    static final int ATTEMPTS = 3;
    private static final Duration PAUSE = Duration.ofMillis(200);

    private Patience() {}

    /** Counted from 0, before which there is no wait. */
    static void before(int attempt) {
        Api.pause(PAUSE.multipliedBy(attempt));
    }
}
