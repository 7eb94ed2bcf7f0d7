package dev.countersign.engine.rego;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** To Rego, what could not be read looks like what is not there. So a policy is not run while a fact that it may read is in doubt. */
public final class SnapshotNeeds {
    private static final String NONE_REPORTED = "The policy reads scans, and none has reported on the head commit.";

    private SnapshotNeeds() {}

    public static boolean readsScans(RegoSource source) {
        return source.readsOfSnapshot("scans", "findings", "components");
    }

    public static boolean readsComponents(RegoSource source) {
        return source.readsOfSnapshot("components");
    }

    public static boolean readsVulnerabilities(RegoSource source) {
        return source.readsOfSnapshot("vulnerabilities");
    }

    /** The first thing that stands in the way. */
    static Optional<EvaluationError> unmet(RegoSource source, Snapshot snapshot) {
        for (Snapshot.Fact fact : snapshot.unknown()) {
            String key = Wording.spelling(fact);
            if (fact == Snapshot.Fact.REVIEWS || fact == Snapshot.Fact.USERS || source.readsOfSnapshot(key)) {
                return error(
                        EvaluationError.Code.FACTS_UNKNOWN,
                        "The " + key + " could not all be read, and the policy needs them.");
            }
        }
        return readsScans(source) ? ofScans(source, snapshot.scans().source()) : Optional.empty();
    }

    /** A first report may still come after the scans count as ended, so its lack is no error. */
    static Status statusUnder(EvaluationError unmet) {
        return unmet.code() == EvaluationError.Code.SCANS_PENDING
                        || unmet.message().equals(NONE_REPORTED)
                ? Status.PENDING
                : Status.ERROR;
    }

    /** A policy that reads the key which tells of a gap has taken it upon itself to deal with that. */
    private static Optional<EvaluationError> ofScans(RegoSource source, Scans.@Nullable Side head) {
        if (head != null && !head.complete() && !source.refersTo("source.complete")) {
            return error(
                    EvaluationError.Code.SCANS_PENDING,
                    "Waiting for the scans of the head commit"
                            + (head.awaited().isEmpty() ? "." : ": " + Wording.all(head.awaited()) + "."));
        }
        boolean silent =
                head == null || (head.scanners().isEmpty() && head.findings().isEmpty() && !head.hasComponentList());
        if (silent && !source.refersTo("source.scanners")) {
            return error(
                    head != null && head.complete()
                            ? EvaluationError.Code.ARTIFACTS_MISSING
                            : EvaluationError.Code.SCANS_PENDING,
                    NONE_REPORTED);
        }
        if (head == null) {
            return Optional.empty();
        }
        if (!head.failedScanners().isEmpty() && !source.refersTo("source.failed_scanners")) {
            return error(
                    EvaluationError.Code.SCAN_NOT_SUCCEEDED,
                    "The policy reads scans, and these did not succeed: "
                            + Wording.all(head.failedScanners().stream()
                                    .map(Wording::spelling)
                                    .toList()) + ". Run them again.");
        }
        if (!head.missing().isEmpty() && !source.refersTo("source.missing")) {
            return error(
                    EvaluationError.Code.SCAN_REMOVED,
                    "The policy reads scans, and one that reported on the merge base has not on the head commit. Run it there too.");
        }
        if (readsComponents(source) && !head.hasComponentList() && !source.refersTo("source.lists_components")) {
            return error(
                    EvaluationError.Code.ARTIFACTS_MISSING,
                    "The policy reads components, and the head commit has no list of them. Upload one.");
        }
        return Optional.empty();
    }

    private static Optional<EvaluationError> error(EvaluationError.Code code, String message) {
        return Optional.of(new EvaluationError(code, null, message));
    }
}
