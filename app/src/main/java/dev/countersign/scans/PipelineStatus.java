package dev.countersign.scans;

/** What we have been told of a CI pipeline. */
enum PipelineStatus {
    /** Known only from its uploads. */
    REPORTING,
    RUNNING,
    /** It waits for our verdict, so we cannot wait for its end. */
    CHECKING,
    SUCCESS,
    FAILED,
    CANCELED,
    BLOCKED;

    boolean hasEnded() {
        return compareTo(SUCCESS) >= 0;
    }

    /** A failed pipeline has run its course. These have jobs that never did. */
    boolean wasCutShort() {
        return this == CANCELED || this == BLOCKED;
    }
}
