package dev.countersign.scans;

import static java.util.stream.Collectors.groupingBy;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The reports that say which findings and components a merge request did not bring.
 *
 * @param endsAreTold whether the pipelines of the nearest scanned commit were ended
 * @param changesAt when a commit whose scans may be yet to come will count as fully scanned
 */
record Baseline(
        List<StoredReport> reports,
        boolean endsAreTold,
        @Nullable Instant changesAt) {

    /**
     * Walks back from the merge base, taking each scan from the nearest commit where it succeeded. Past the first commit
     * that is fully scanned, it looks only for scans that failed there and for declared categories, so a scan that has
     * been dropped is not asked for again. On the way it takes the reports of changes that were merged since.
     *
     * @param line the merge base and its ancestors, nearest first
     */
    static Baseline choose(
            CommitScans scans,
            UUID project,
            List<String> line,
            List<StoredReport> reports,
            Set<UUID> authors,
            Set<String> declaredCategories,
            Duration timeout) {
        Map<String, List<StoredReport>> trusted =
                trusted(reports, line, authors).stream().collect(groupingBy(StoredReport::sha));
        List<StoredReport> chosen = new ArrayList<>();
        Set<Scan> covered = new HashSet<>();
        Set<Scan> seen = new HashSet<>();
        boolean settled = false;
        boolean endsAreTold = false;
        Instant changesAt = null;
        for (String sha : line) {
            List<StoredReport> ofCommit = trusted.getOrDefault(sha, List.of());
            if (ofCommit.isEmpty()) {
                if (seen.isEmpty()) {
                    reports.stream()
                            .filter(report ->
                                    report.sha().equals(sha) && report.standing() == StoredReport.Standing.MERGED)
                            .forEach(chosen::add);
                }
                continue;
            }
            for (StoredReport report : ofCommit) {
                boolean declared = report.category() != null && declaredCategories.contains(report.category());
                if (!covered.contains(report.scan()) && (!settled || declared || seen.contains(report.scan()))) {
                    chosen.add(report);
                    seen.add(report.scan());
                }
            }
            ofCommit.stream()
                    .filter(report -> report.succeeded() && seen.contains(report.scan()))
                    .forEach(report -> covered.add(report.scan()));
            if (!settled) {
                Collection<PipelineStatus> pipelines =
                        scans.pipelines(project, sha).values();
                boolean told = pipelines.stream().anyMatch(PipelineStatus::hasEnded);
                endsAreTold |= told;
                Instant quietAt = ofCommit.get(0).uploadedAt().plus(timeout);
                if (pipelines.stream().allMatch(status -> status == PipelineStatus.REPORTING)) {
                    settled = !scans.now().isBefore(quietAt);
                    changesAt = settled || (changesAt != null && changesAt.isBefore(quietAt)) ? changesAt : quietAt;
                } else {
                    settled = pipelines.stream().allMatch(status -> status == PipelineStatus.SUCCESS);
                }
            }
        }
        return new Baseline(chosen, endsAreTold, trusted.size() > 1 ? changesAt : null);
    }

    /** An author who may upload baselines cannot make a finding old by adding it to what someone else's scans found. */
    private static List<StoredReport> trusted(List<StoredReport> reports, List<String> line, Set<UUID> authors) {
        List<StoredReport> baselines = reports.stream()
                .filter(report -> report.baseline() && line.contains(report.sha()))
                .toList();
        List<StoredReport> byOthers = baselines.stream()
                .filter(report -> !authors.contains(report.uploaderKey()))
                .toList();
        return byOthers.isEmpty() ? baselines : byOthers;
    }
}
