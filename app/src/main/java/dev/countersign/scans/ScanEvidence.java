package dev.countersign.scans;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Wording;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Gathers what scanners have said about the two sides of a merge request. */
@Component
public final class ScanEvidence {
    /**
     * What the policies wait for.
     *
     * @param keptCategories those that the change need not scan again
     */
    public record Needs(Set<ScannerType> scanners, boolean components, Set<String> keptCategories) {}

    /**
     * The scans of a merge request, and the reports that they were taken from.
     *
     * @param timesOutAt when waiting for more reports ends; null if it has ended, or nothing could change by it
     */
    public record Gathered(
            Scans scans,
            List<UUID> sourceReports,
            List<UUID> targetReports,
            @Nullable Instant timesOutAt) {
        public static final Gathered NOTHING = new Gathered(Scans.NONE, List.of(), List.of(), null);
    }

    private static final String ANY_REPORT = "a first report";

    private final Duration timeout;

    ScanEvidence(@Value("${countersign.scan-timeout}") Duration timeout) {
        this.timeout = timeout;
    }

    public Gathered gather(Tx tx, MergeRequest mergeRequest, Set<UUID> authors, Needs needs, Triage triage) {
        UUID project = mergeRequest.projectKey();
        List<String> line = Stream.concat(Stream.of(mergeRequest.baseSha()), mergeRequest.baseAncestors().stream())
                .distinct()
                .toList();
        List<StoredReport> reports =
                ScanReports.of(
                                tx,
                                project,
                                Stream.concat(Stream.of(mergeRequest.headSha()), line.stream())
                                        .toList())
                        .stream()
                        .filter(report -> report.countsFor(authors))
                        .toList();
        List<StoredReport> head = reports.stream()
                .filter(report -> report.sha().equals(mergeRequest.headSha()))
                .toList();
        List<StoredReport> base = Baseline.choose(reports, line, authors);
        List<Scan> missing = missing(head, base);

        Instant deadline = mergeRequest.headSeenAt().plus(timeout);
        boolean endsAreTold = !base.isEmpty()
                && Pipelines.of(tx, project, base.get(0).sha()).values().stream()
                        .anyMatch(PipelineStatus::hasEnded);
        HeadScans progress = new HeadScans(
                head,
                Pipelines.of(tx, project, mergeRequest.headSha()),
                endsAreTold,
                !tx.now().isBefore(deadline));
        List<String> awaited = progress.awaited(expected(head, base, missing, needs));

        Set<ScannerType> failed = EnumSet.noneOf(ScannerType.class);
        progress.failed().stream().map(Scan::scanner).filter(Objects::nonNull).forEach(failed::add);
        if (progress.someWasCutShort()) {
            needs.scanners().stream()
                    .filter(scanner -> !scanners(head).contains(scanner))
                    .forEach(failed::add);
        }
        boolean listsComponents =
                listsComponents(head) && progress.failed().stream().allMatch(scan -> scan.scanner() != null);

        ComparedFindings findings = ComparedFindings.of(tx, head, base, triage.dismissedFor(authors));
        Scans.Side source = new Scans.Side(
                awaited.isEmpty(),
                scanners(head),
                List.copyOf(failed),
                awaited,
                findings.source(),
                components(tx, head),
                listsComponents,
                missing.stream()
                        .map(scan -> new Scans.Missing(scan.scanner(), scan.tool(), scan.category()))
                        .toList());
        Scans.Side target = base.isEmpty()
                ? null
                : new Scans.Side(
                        true,
                        scanners(base),
                        List.of(),
                        List.of(),
                        findings.target(),
                        components(tx, base),
                        listsComponents(base),
                        List.of());
        return new Gathered(new Scans(source, target), keys(head), keys(base), awaited.isEmpty() ? null : deadline);
    }

    /** Only what a trusted report ran is expected again, or a stray upload on a merged change would hold up the next. */
    private static List<Scan> missing(List<StoredReport> head, List<StoredReport> base) {
        Set<Scan> reported = head.stream().map(StoredReport::scan).collect(toSet());
        return base.stream()
                .filter(StoredReport::baseline)
                .map(StoredReport::scan)
                .filter(scan -> !reported.contains(scan))
                .distinct()
                .sorted(Comparator.comparing(Scan::label))
                .toList();
    }

    /** Every tool of the baseline, and all that the rules name. */
    private static List<String> expected(
            List<StoredReport> head, List<StoredReport> base, List<Scan> missing, Needs needs) {
        List<String> expected = new ArrayList<>();
        missing.stream()
                .filter(scan ->
                        scan.category() == null || !needs.keptCategories().contains(scan.category()))
                .forEach(scan -> expected.add(scan.label()));
        List<StoredReport> accountedFor = Stream.concat(
                        head.stream(), base.stream().filter(StoredReport::baseline))
                .toList();
        needs.scanners().stream()
                .filter(scanner -> !scanners(accountedFor).contains(scanner))
                .forEach(scanner -> expected.add(Wording.spelling(scanner)));
        if (needs.components() && !listsComponents(accountedFor)) {
            expected.add("a " + Scan.COMPONENTS);
        }
        if (expected.isEmpty() && accountedFor.isEmpty()) {
            expected.add(ANY_REPORT);
        }
        return expected;
    }

    private static List<ScannerType> scanners(List<StoredReport> reports) {
        return reports.stream()
                .map(StoredReport::scanner)
                .filter(Objects::nonNull)
                .distinct()
                .sorted()
                .toList();
    }

    private static boolean listsComponents(List<StoredReport> reports) {
        return reports.stream().anyMatch(report -> report.scanner() == null);
    }

    private static List<Scans.Dependency> components(Tx tx, List<StoredReport> reports) {
        return reports.stream()
                .flatMap(report -> report.components(tx).stream())
                .distinct()
                .sorted(Comparator.comparing(Scans.Dependency::name).thenComparing(Scans.Dependency::toString))
                .toList();
    }

    private static List<UUID> keys(List<StoredReport> reports) {
        return reports.stream().map(StoredReport::key).toList();
    }
}
