package dev.countersign.scans;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import dev.countersign.audit.Audit;
import dev.countersign.engine.Finding;
import dev.countersign.engine.Vulnerability;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a project's vulnerabilities in line with the scans of its default branch. Any commit of the branch can add one.
 * Only the newest tip that a scan has run on can resolve or reopen one, since other commits cannot be put in order.
 */
final class DefaultBranchScans {
    private final Tx tx;
    private final Project project;
    private final Map<String, TrackedVulnerability> known;
    private boolean changed;

    private DefaultBranchScans(Tx tx, Project project) {
        this.tx = tx;
        this.project = project;
        this.known = Vulnerabilities.of(tx, project).stream()
                .collect(toMap(each -> each.finding().id(), each -> each));
    }

    /** Takes in the commit's reports, if it is known to be on the default branch. */
    static void follow(Tx tx, Project project, String sha) {
        if (BranchCommits.placeOf(tx, project, sha)
                .filter(place -> place != BranchCommits.Place.PROTECTED_BRANCH)
                .isEmpty()) {
            return;
        }
        Map<Scan, List<StoredReport>> byScan = ScanReports.of(tx, project.key(), List.of(sha)).stream()
                .filter(report -> report.scanner() != null
                        && report.countsFor(Set.of())
                        && report.standing() != StoredReport.Standing.CHANGE)
                .collect(groupingBy(StoredReport::scan));
        boolean changed = false;
        for (Map.Entry<Scan, List<StoredReport>> scan : byScan.entrySet()) {
            changed |= new DefaultBranchScans(tx, project).follow(sha, scan.getKey(), scan.getValue());
        }
        if (changed) {
            Audit.record(tx, "vulnerabilities.follow_scan", project.fullPath(), Map.of("sha", sha));
            Projects.redecide(tx, project.key());
        }
    }

    private boolean follow(String sha, Scan scan, List<StoredReport> reports) {
        Map<String, Finding> found = new LinkedHashMap<>();
        reports.forEach(report ->
                report.findings(tx).forEach(finding -> found.merge(finding.id(), finding, DefaultBranchScans::graver)));
        Instant seenAt = reports.get(0).uploadedAt();
        add(
                scan,
                found.values().stream()
                        .filter(finding -> !known.containsKey(finding.id()))
                        .toList(),
                seenAt);

        boolean newest = NewestTip.of(tx, project, scan).filter(sha::equals).isPresent();
        for (TrackedVulnerability vulnerability : known.values()) {
            Finding finding = found.get(vulnerability.finding().id());
            if (finding != null && !vulnerability.onDefaultBranch()) {
                Vulnerabilities.rewrite(tx, vulnerability, finding, seenAt);
                changed = true;
            } else if (newest
                    && vulnerability.onDefaultBranch()
                    && vulnerability.scan().equals(scan.label())) {
                update(vulnerability, finding);
            }
        }
        return changed;
    }

    private void update(TrackedVulnerability vulnerability, @Nullable Finding finding) {
        if (finding != null && !finding.equals(vulnerability.finding())) {
            Vulnerabilities.rewrite(tx, vulnerability, finding, vulnerability.detectedAt());
            changed = true;
        }
        Vulnerability.State next = next(vulnerability, finding);
        // A person's word does not count for their own merge requests, so a scan that bears it out says so too.
        boolean borneOut = next == Vulnerability.State.RESOLVED
                && vulnerability.lastFor(Set.of()).map(Transition::userKey).isPresent();
        if (next != vulnerability.state() || borneOut) {
            Vulnerabilities.move(tx, vulnerability.key(), Transition.byScan(tx, next));
            changed = true;
        }
    }

    /** What a person has dismissed stays so. What they have confirmed stays so while it is found. */
    private static Vulnerability.State next(TrackedVulnerability vulnerability, @Nullable Finding finding) {
        if (vulnerability.isDismissedFor(Set.of())) {
            return Vulnerability.State.DISMISSED;
        }
        if (finding == null) {
            return Vulnerability.State.RESOLVED;
        }
        if (vulnerability.state() == Vulnerability.State.CONFIRMED) {
            return Vulnerability.State.CONFIRMED;
        }
        return finding.dismissed() ? Vulnerability.State.DISMISSED : Vulnerability.State.DETECTED;
    }

    private void add(Scan scan, List<Finding> findings, Instant detectedAt) {
        for (int start = 0; start < findings.size(); start += Vulnerabilities.ROWS_AT_A_TIME) {
            List<Finding> some =
                    findings.subList(start, Math.min(start + Vulnerabilities.ROWS_AT_A_TIME, findings.size()));
            List<UUID> keys = Vulnerabilities.insert(tx, project, scan, some, /* onDefaultBranch= */ true, detectedAt);
            IntStream.range(0, some.size())
                    .filter(index -> some.get(index).dismissed())
                    .forEach(index -> Vulnerabilities.move(
                            tx, keys.get(index), Transition.byScan(tx, Vulnerability.State.DISMISSED)));
            changed = true;
        }
    }

    private static Finding graver(Finding one, Finding other) {
        return Comparator.comparing(Finding::dismissed)
                                .thenComparing(Finding::severity)
                                .compare(one, other)
                        <= 0
                ? one
                : other;
    }
}
