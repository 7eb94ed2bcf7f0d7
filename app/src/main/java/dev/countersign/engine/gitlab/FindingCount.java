package dev.countersign.engine.gitlab;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Violation;
import dev.countersign.engine.Vulnerability;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The findings that are counted against one allowance.
 *
 * @param scanners none means all
 * @param severities none means all
 * @param malicious whether any new malicious finding violates too, past every filter and the allowance
 */
record FindingCount(
        List<ScannerType> scanners,
        int allowed,
        List<Severity> severities,
        States states,
        FindingAttributes attributes,
        Optional<AgeLimit> age,
        boolean malicious) {

    record States(boolean newNeedsTriage, boolean newDismissed, List<Vulnerability.State> existing) {
        boolean anyNew() {
            return newNeedsTriage || newDismissed;
        }
    }

    /** Of two reports of one fingerprint the graver is shown, whichever came first. */
    private static final Comparator<Finding> GRAVEST_FIRST =
            Comparator.comparing(Finding::severity).thenComparing(Finding::id);

    boolean needsScans() {
        return states.anyNew() || malicious;
    }

    List<Violation> violations(Snapshot snapshot) {
        List<Finding> added = needsScans() ? added(snapshot.scans()) : List.of();
        Map<String, Violation> counted = new LinkedHashMap<>();
        added.stream()
                .filter(finding -> finding.dismissed() ? states.newDismissed() : states.newNeedsTriage())
                .filter(this::passesFilters)
                .forEach(finding -> add(counted, Violation.Kind.NEW_FINDING, finding));
        existing(snapshot)
                .filter(known -> age.map(limit -> limit.matches(known.detectedAt(), snapshot.now()))
                        .orElse(true))
                .forEach(known -> add(counted, Violation.Kind.EXISTING_FINDING, known.finding()));
        if (counted.size() <= allowed) {
            counted.clear();
        }
        if (malicious) {
            added.stream()
                    .filter(Finding::malicious)
                    .forEach(finding -> add(counted, Violation.Kind.NEW_FINDING, finding));
        }
        return List.copyOf(counted.values());
    }

    /** The coming moments at which a vulnerability enters or leaves the count by age alone. */
    Stream<Instant> ageCrossings(Snapshot snapshot) {
        return age.stream()
                .flatMap(limit -> existing(snapshot)
                        .flatMap(known -> limit.nextChange(known.detectedAt(), snapshot.now()).stream()));
    }

    private List<Finding> added(Scans scans) {
        Set<String> onBase = fingerprints(findings(scans.target()));
        return findings(scans.source())
                .filter(finding -> isOfScanner(finding) && !onBase.contains(finding.id()))
                .sorted(GRAVEST_FIRST)
                .toList();
    }

    /** Beside a new state, only the vulnerabilities that either side's reports hold are counted. */
    private Stream<Vulnerability> existing(Snapshot snapshot) {
        Stream<Vulnerability> known = snapshot.vulnerabilities().stream()
                .filter(each -> states.existing().contains(each.state())
                        && isOfScanner(each.finding())
                        && passesFilters(each.finding()));
        if (!states.anyNew() || states.existing().isEmpty()) {
            return known;
        }
        Set<String> reported = fingerprints(Stream.concat(
                findings(snapshot.scans().source()), findings(snapshot.scans().target())));
        return known.filter(each -> reported.contains(each.finding().id()));
    }

    private boolean isOfScanner(Finding finding) {
        return scanners.isEmpty()
                || scanners.contains(finding.scanner())
                || (finding.fromSarif() && scanners.contains(ScannerType.SARIF));
    }

    private boolean passesFilters(Finding finding) {
        return (severities.isEmpty() || severities.contains(finding.severity())) && attributes.match(finding);
    }

    private static void add(Map<String, Violation> counted, Violation.Kind kind, Finding finding) {
        counted.putIfAbsent(finding.id(), new Violation(kind, finding.id(), finding, null, null, List.of()));
    }

    private static Stream<Finding> findings(Scans.@Nullable Side side) {
        return side == null ? Stream.empty() : side.findings().stream();
    }

    private static Set<String> fingerprints(Stream<Finding> findings) {
        return findings.map(Finding::id).collect(Collectors.toSet());
    }
}
