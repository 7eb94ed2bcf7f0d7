package dev.countersign.scans;

import static java.util.stream.Collectors.groupingBy;

import dev.countersign.engine.Finding;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** The findings of the two sides as the engine is to see them: sorted and distinct, so that the order of uploads changes nothing. */
record ComparedFindings(List<Finding> source, List<Finding> target) {
    private static final Comparator<Finding> ORDER =
            Comparator.comparing(Finding::id).thenComparing(Finding::severity).thenComparing(Finding::toString);

    /**
     * The author writes a change's suppressions, so none of them dismisses anything: only someone else's triage does. An
     * old finding that the change newly suppresses counts as new, so that the suppression is looked at.
     */
    static ComparedFindings of(
            CommitScans scans, List<StoredReport> head, List<StoredReport> base, Set<String> dismissed) {
        if (head.isEmpty() && base.isEmpty()) {
            return new ComparedFindings(List.of(), List.of());
        }
        Map<String, List<Finding>> onHead =
                head.stream().flatMap(report -> scans.findings(report).stream()).collect(groupingBy(Finding::id));
        List<Finding> target = new ArrayList<>();
        for (StoredReport report : base) {
            scans.findings(report).stream().collect(groupingBy(Finding::id)).forEach((id, then) -> {
                List<Finding> now = onHead.getOrDefault(id, List.of());
                boolean newlySuppressed = then.stream().noneMatch(Finding::dismissed)
                        && now.stream().anyMatch(Finding::dismissed);
                boolean accepted = report.baseline()
                        || now.stream().allMatch(finding -> then.stream().anyMatch(old -> isRatedAlike(finding, old)));
                if (accepted && !newlySuppressed) {
                    target.addAll(then);
                }
            });
        }
        return new ComparedFindings(
                sorted(onHead.values().stream()
                        .flatMap(List::stream)
                        .map(finding -> Findings.dismissed(finding, dismissed.contains(finding.id())))),
                sorted(target.stream()));
    }

    /** What was approved and merged as harmless is not accepted risk once it is reported as something else. */
    private static boolean isRatedAlike(Finding one, Finding other) {
        return one.severity() == other.severity()
                && one.falsePositive() == other.falsePositive()
                && one.fixAvailable() == other.fixAvailable();
    }

    private static List<Finding> sorted(Stream<Finding> findings) {
        return findings.distinct().sorted(ORDER).toList();
    }
}
