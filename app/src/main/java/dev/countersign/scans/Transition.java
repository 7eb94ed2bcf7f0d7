package dev.countersign.scans;

import dev.countersign.db.tables.records.VulnerabilityTransitionsRecord;
import dev.countersign.engine.Vulnerability;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A vulnerability's move to another state.
 *
 * @param userKey null when a scan made it
 */
record Transition(
        Vulnerability.State state,
        @Nullable UUID userKey,
        @Nullable DismissalReason dismissalReason,
        String comment,
        Instant createdAt) {

    enum DismissalReason {
        ACCEPTABLE_RISK,
        FALSE_POSITIVE,
        MITIGATING_CONTROL,
        USED_IN_TESTS,
        NOT_APPLICABLE
    }

    static Transition of(VulnerabilityTransitionsRecord row) {
        return new Transition(
                Vulnerability.State.valueOf(row.getState()),
                row.getUserId(),
                row.getDismissalReason() == null ? null : DismissalReason.valueOf(row.getDismissalReason()),
                row.getComment(),
                row.getCreatedAt());
    }

    static Transition byScan(Tx tx, Vulnerability.State state) {
        String why = switch (state) {
            case DISMISSED -> "Suppressed in the default branch's report.";
            case RESOLVED -> "No longer found on the default branch.";
            case DETECTED, CONFIRMED -> "Found on the default branch.";
        };
        return new Transition(state, null, null, why, tx.now());
    }
}
