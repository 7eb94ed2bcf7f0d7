package dev.countersign.scans;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.gitlab.AwaitedScans;
import dev.countersign.mergerequests.MergeRequest;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Gathers what scanners have said about the two sides of a merge request. */
@Component
public final class ScanEvidence {
    /**
     * The scans of a merge request, and the reports that they were taken from.
     *
     * @param recheckAt when some wait for more reports ends
     */
    public record Gathered(
            Scans scans,
            List<UUID> sourceReports,
            List<UUID> targetReports,
            @Nullable Instant recheckAt) {
        public static final Gathered NOTHING = new Gathered(Scans.NONE, List.of(), List.of(), null);
    }

    private final Duration timeout;

    ScanEvidence(@Value("${countersign.scan-timeout}") Duration timeout) {
        this.timeout = timeout;
    }

    /** An asking pipeline is one that waits for the answer, so that its end cannot be waited for. */
    public Gathered gather(
            CommitScans scans,
            MergeRequest mergeRequest,
            Set<UUID> authors,
            AwaitedScans needs,
            Triage triage,
            @Nullable String askingPipeline) {
        UUID project = mergeRequest.projectKey();
        List<String> line = Stream.concat(Stream.of(mergeRequest.baseSha()), mergeRequest.baseAncestors().stream())
                .distinct()
                .toList();
        List<StoredReport> reports = scans.around(mergeRequest).stream()
                .filter(report -> report.countsFor(authors))
                .toList();
        List<StoredReport> head = reports.stream()
                .filter(report -> report.sha().equals(mergeRequest.headSha()))
                .toList();
        Set<String> declared = Stream.concat(needs.keptCategories().stream(), needs.touchedCategories().stream())
                .collect(toSet());
        Baseline baseline = Baseline.choose(scans, project, line, reports, authors, declared, timeout);
        List<StoredReport> base = baseline.reports();
        ScanCoverage coverage = new ScanCoverage(head, base, needs);

        Instant deadline = mergeRequest.headSeenAt().plus(timeout);
        HeadScans progress = new HeadScans(
                head,
                scans.pipelines(project, mergeRequest.headSha()),
                baseline.endsAreTold(),
                !scans.now().isBefore(deadline),
                askingPipeline);
        List<String> awaited = progress.awaited(coverage.expected());
        Set<Scan> failedScans = progress.failed();
        List<StoredReport> failedReports = head.stream()
                .filter(report -> failedScans.contains(report.scan()))
                .toList();
        Set<ScannerType> failed = new TreeSet<>(coverage.scanners(failedReports));
        if (progress.someWasCutShort()) {
            needs.scanners().stream()
                    .filter(scanner -> !coverage.scanners(head).contains(scanner))
                    .forEach(failed::add);
        }

        List<FetchedArtifact> unread = scans.unread(mergeRequest);
        unread.stream().map(FetchedArtifact::scanner).filter(Objects::nonNull).forEach(failed::add);
        // One that does not say what it is could be any scan.
        boolean unreadOfAnyType = unread.stream().anyMatch(artifact -> artifact.scanner() == null);
        if (unreadOfAnyType) {
            failed.addAll(needs.scanners());
            failed.addAll(coverage.scanners(head));
        }
        ComparedFindings findings = ComparedFindings.of(scans, head, base, triage.dismissedFor(authors));
        Scans.Side source = new Scans.Side(
                awaited.isEmpty(),
                coverage.scanners(head),
                List.copyOf(failed),
                awaited,
                findings.source(),
                scans.components(head),
                ScanCoverage.listsComponents(head) && !ScanCoverage.listsComponents(failedReports) && !unreadOfAnyType,
                coverage.missing());
        Scans.Side target = base.isEmpty()
                ? null
                : new Scans.Side(
                        true,
                        coverage.scanners(base),
                        List.of(),
                        List.of(),
                        findings.target(),
                        scans.components(base),
                        ScanCoverage.listsComponents(base),
                        List.of());
        Instant recheckAt = Stream.of(awaited.isEmpty() ? null : deadline, baseline.changesAt())
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .orElse(null);
        return new Gathered(new Scans(source, target), keys(head), keys(base), recheckAt);
    }

    private static List<UUID> keys(List<StoredReport> reports) {
        return reports.stream().map(StoredReport::key).toList();
    }
}
