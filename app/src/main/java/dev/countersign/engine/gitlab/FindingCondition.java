package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** A {@code scan_finding} rule. Its plain scanner names share one count, and each scanner object has its own. */
record FindingCondition(List<FindingCount> counts) implements Condition {

    @Override
    public RuleType type() {
        return RuleType.SCAN_FINDING;
    }

    @Override
    public Set<ScannerType> awaitedScanners() {
        Set<ScannerType> scanners = EnumSet.noneOf(ScannerType.class);
        counts.stream().filter(FindingCount::needsScans).forEach(count -> scanners.addAll(count.scanners()));
        return scanners;
    }

    @Override
    public boolean waitsForScans() {
        return counts.stream().anyMatch(FindingCount::needsScans);
    }

    @Override
    public RuleResult judge(Snapshot snapshot, Leeway leeway) {
        if (waitsForScans()) {
            Optional<EvaluationError> gap = ScanGaps.find(awaitedScanners(), snapshot.scans());
            if (gap.isPresent()) {
                return !readsVulnerabilities()
                                && leeway.excuses(
                                        awaitedScanners(), snapshot.scans().source())
                        ? RuleResult.PASSED
                        : RuleResult.unjudged(gap.get());
            }
        }
        List<EvaluationError> errors = readsVulnerabilities()
                        && snapshot.unknown().contains(Snapshot.Fact.VULNERABILITIES)
                ? List.of(new EvaluationError(
                        EvaluationError.Code.FACTS_UNKNOWN,
                        type(),
                        "The default branch's vulnerabilities could not all be read. Scan the default branch again."))
                : List.of();
        return new RuleResult(
                counts.stream()
                        .flatMap(count -> count.violations(snapshot).stream())
                        .toList(),
                errors,
                counts.stream().flatMap(count -> count.ageCrossings(snapshot)).min(Comparator.naturalOrder()));
    }

    private boolean readsVulnerabilities() {
        return counts.stream().anyMatch(count -> !count.states().existing().isEmpty());
    }
}
