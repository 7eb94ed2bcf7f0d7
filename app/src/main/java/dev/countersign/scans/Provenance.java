package dev.countersign.scans;

import org.jspecify.annotations.Nullable;

/**
 * How a report reached us.
 *
 * @param workflow what the host says made it; null when it came with an access token
 */
public record Provenance(Origin origin, @Nullable String workflow) {
    static final Provenance NONE = new Provenance(Origin.ACCESS_TOKEN, null);

    boolean wasFetched() {
        return origin == Origin.ARTIFACT || origin == Origin.FORK_ARTIFACT;
    }

    public enum Origin {
        ACCESS_TOKEN,
        JOB_TOKEN,
        ARTIFACT,
        FORK_ARTIFACT
    }
}
