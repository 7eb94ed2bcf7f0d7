package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Violation;
import dev.countersign.engine.licenses.LicenseExpression;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;

/**
 * A {@code license_finding} rule.
 *
 * @param newlyDetected whether it judges the pairs of component and licence that the merge base lacks
 * @param detected whether it judges those that the merge base has, even if the change removes them
 */
record LicenseCondition(LicenseList list, List<LicenseOverride> overrides, boolean newlyDetected, boolean detected)
        implements Condition {
    private static final EvaluationError UNREAD = new EvaluationError(
            EvaluationError.Code.FACTS_UNKNOWN,
            RuleType.LICENSE_SCANNING,
            "The components could not all be read, so some may have a disallowed licence. Upload the bill of materials again.");

    @Override
    public RuleType type() {
        return RuleType.LICENSE_SCANNING;
    }

    /** A component list can come from any tool. */
    @Override
    public Set<ScannerType> awaitedScanners() {
        return Set.of();
    }

    @Override
    public boolean waitsForScans() {
        return newlyDetected;
    }

    @Override
    public RuleResult judge(Snapshot snapshot, Leeway leeway) {
        Scans scans = snapshot.scans();
        List<EvaluationError> errors = new ArrayList<>();
        if (snapshot.unknown().contains(Snapshot.Fact.COMPONENTS)) {
            errors.add(UNREAD);
        }
        Optional<EvaluationError> gap =
                newlyDetected ? ComponentGaps.find(scans, leeway.failsOpen()) : Optional.empty();
        gap.filter(error -> !isExcused(error, scans, leeway)).ifPresent(errors::add);
        return new RuleResult(gap.isPresent() ? List.of() : violations(scans), errors, Optional.empty());
    }

    private boolean isExcused(EvaluationError gap, Scans scans, Leeway leeway) {
        return !detected
                && gap.code() == EvaluationError.Code.ARTIFACTS_MISSING
                && leeway.excuses(Set.of(ScannerType.DEPENDENCY_SCANNING), scans.source());
    }

    /** As it is for most changes, which then bring no new pair. */
    private static boolean isUnchanged(Scans scans) {
        return scans.source() != null
                && scans.target() != null
                && scans.source().components().equals(scans.target().components());
    }

    private List<Violation> violations(Scans scans) {
        if (!detected && isUnchanged(scans)) {
            return List.of();
        }
        Map<String, LicenseExpression> parsed = new HashMap<>();
        List<LicenseUse> onBase = LicenseUse.of(scans.target(), overrides, parsed);
        List<LicenseUse> judged = new ArrayList<>(detected ? onBase : List.of());
        if (newlyDetected) {
            // Under both states an old pair is judged on the head too: its new release may have left an exclusion.
            Set<LicenseUse.Pair> accepted =
                    detected ? Set.of() : onBase.stream().map(LicenseUse::pair).collect(Collectors.toSet());
            LicenseUse.of(scans.source(), overrides, parsed).stream()
                    .filter(use -> !accepted.contains(use.pair()))
                    .forEach(judged::add);
        }
        BiPredicate<LicenseExpression, String> acceptance = list.acceptance();
        return judged.stream()
                .filter(use -> !acceptance.test(use.license(), use.purl()))
                .map(LicenseUse::violation)
                .toList();
    }
}
