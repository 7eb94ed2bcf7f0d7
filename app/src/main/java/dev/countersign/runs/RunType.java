package dev.countersign.runs;

public enum RunType {
    PROPOSED,
    TRACKED,
    TASK,
    TESTING,
    DESTROY;

    /** Whether it can change the stack. */
    boolean isBlocking() {
        return this != PROPOSED && this != TESTING;
    }
}
