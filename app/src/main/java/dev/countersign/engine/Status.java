package dev.countersign.engine;

/** A verdict, worst first. */
public enum Status {
    /** A policy cannot be read or run. */
    ERROR,
    REJECTED,
    /** Approvals or scans are owed. */
    PENDING,
    APPROVED,
    /** Nothing applies. */
    SKIPPED;

    public boolean passes() {
        return this == APPROVED || this == SKIPPED;
    }

    public Status worse(Status other) {
        return compareTo(other) <= 0 ? this : other;
    }
}
