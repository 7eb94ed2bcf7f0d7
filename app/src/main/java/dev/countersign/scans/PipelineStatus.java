package dev.countersign.scans;

/** What we have been told of a CI pipeline. */
public enum PipelineStatus {
    /** Known only from its uploads. */
    REPORTING,
    RUNNING,

    SUCCESS,
    FAILED,
    CANCELED,
    BLOCKED;

    boolean hasEnded() {
        return compareTo(SUCCESS) >= 0;
    }

    /** Whether some scan job may not have delivered. */
    boolean wasCutShort() {
        return hasEnded() && this != SUCCESS;
    }
}
