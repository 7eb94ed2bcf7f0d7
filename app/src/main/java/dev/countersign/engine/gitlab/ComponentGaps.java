package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Wording;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Finds why the component lists are not enough to tell which licences are new. */
final class ComponentGaps {
    private ComponentGaps() {}

    static Optional<EvaluationError> find(Scans scans, boolean failsOpen) {
        Scans.Side head = scans.source();
        if (head == null || !head.complete()) {
            return gap(EvaluationError.Code.SCANS_PENDING, ScanGaps.pending(Set.of(), head));
        }
        List<Scans.Missing> missing =
                head.missing().stream().filter(scan -> scan.scanner() == null).toList();
        if (!missing.isEmpty() || !head.hasComponentList()) {
            String from = missing.isEmpty()
                    ? ""
                    : " from " + Wording.anyOf(ScanGaps.describe(missing)) + ScanGaps.because(missing);
            return gap(
                    EvaluationError.Code.ARTIFACTS_MISSING,
                    "The head commit has no component list" + from
                            + ". Upload a CycloneDX or SPDX bill of materials for it.");
        }
        if (head.failedScanners().contains(ScannerType.DEPENDENCY_SCANNING)) {
            return gap(
                    EvaluationError.Code.SCAN_NOT_SUCCEEDED,
                    "The dependency_scanning scan of the head commit failed or was cancelled, so components may be missing. Run it again.");
        }
        Scans.Side base = scans.target();
        if (failsOpen && (base == null || (base.scanners().isEmpty() && !base.hasComponentList()))) {
            return gap(
                    EvaluationError.Code.TARGET_PIPELINE_MISSING,
                    "The merge base has no scans to compare licences with. Upload a bill of materials for the target branch.");
        }
        return Optional.empty();
    }

    private static Optional<EvaluationError> gap(EvaluationError.Code code, String message) {
        return Optional.of(new EvaluationError(code, RuleType.LICENSE_SCANNING, message));
    }
}
