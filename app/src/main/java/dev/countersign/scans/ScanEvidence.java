package dev.countersign.scans;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** Gathers what scanners have said about the two sides of a merge request. */
@Component
public final class ScanEvidence {
    /**
     * The scans of a merge request.
     *
     * @param timesOutAt when waiting for more reports ends; null if none is awaited
     */
    public record Gathered(Scans scans, @Nullable Instant timesOutAt) {}

    private final Duration timeout;

    ScanEvidence(@Value("${countersign.scan-timeout}") Duration timeout) {
        this.timeout = timeout;
    }

    /**
     * Nobody tells us when a pipeline ends. So the head's scans are complete once every scanner that the rules name, and
     * every tool that reported on the merge base, has reported; or after the timeout.
     */
    public Gathered gather(Tx tx, MergeRequest mergeRequest, Set<ScannerType> named) {
        List<StoredReport> reports =
                ScanReports.of(tx, mergeRequest.projectKey(), List.of(mergeRequest.headSha(), mergeRequest.baseSha()));
        List<StoredReport> head = reports.stream()
                .filter(report -> report.sha().equals(mergeRequest.headSha()))
                .toList();
        List<StoredReport> base = reports.stream()
                .filter(report -> report.sha().equals(mergeRequest.baseSha()) && report.baseline())
                .toList();

        Set<String> silentTools = new TreeSet<>();
        base.forEach(report -> silentTools.add(report.scan()));
        head.forEach(report -> silentTools.remove(report.scan()));
        Set<String> awaited = new TreeSet<>(silentTools);
        named.stream()
                .filter(scanner ->
                        Stream.concat(head.stream(), base.stream()).noneMatch(report -> report.scanner() == scanner))
                .forEach(scanner -> awaited.add(scanner.name().toLowerCase(Locale.ROOT)));

        Instant deadline = mergeRequest.headSeenAt().plus(timeout);
        boolean complete = (!head.isEmpty() && awaited.isEmpty()) || !tx.now().isBefore(deadline);
        // One tool of a type going silent is a removed scan, even if another tool of that type still reports.
        Set<ScannerType> removed = base.stream()
                .filter(report -> silentTools.contains(report.scan()))
                .map(StoredReport::scanner)
                .collect(toSet());
        return new Gathered(
                new Scans(
                        side(tx, head, complete, complete ? List.of() : List.copyOf(awaited), removed),
                        base.isEmpty() ? null : side(tx, base, true, List.of(), Set.of())),
                complete ? null : deadline);
    }

    private static Scans.Side side(
            Tx tx, List<StoredReport> reports, boolean complete, List<String> awaited, Set<ScannerType> removed) {
        Set<String> succeeded = reports.stream()
                .filter(StoredReport::succeeded)
                .map(StoredReport::scan)
                .collect(toSet());
        Set<ScannerType> delivered = EnumSet.noneOf(ScannerType.class);
        Set<ScannerType> failed = EnumSet.noneOf(ScannerType.class);
        // Sorted and distinct, so that the order of uploads changes nothing.
        Set<Finding> findings = new TreeSet<>(Comparator.comparing(Finding::id)
                .thenComparing(Finding::severity)
                .thenComparing(Finding::toString));
        for (StoredReport report : reports) {
            delivered.add(report.scanner());
            if (!succeeded.contains(report.scan())) {
                failed.add(report.scanner());
            }
            findings.addAll(report.findings(tx));
        }
        delivered.removeAll(removed);
        return new Scans.Side(
                complete, List.copyOf(delivered), List.copyOf(failed), awaited, List.copyOf(findings), List.of());
    }
}
