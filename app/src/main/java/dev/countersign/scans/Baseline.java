package dev.countersign.scans;

import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;

/** Chooses the reports that say which findings and components a merge request did not bring. */
final class Baseline {
    private Baseline() {}

    /**
     * Those of the merge base or, if it has none, of its nearest scanned ancestor. To these come the reports of changes
     * that were merged since, and for each category of a monorepo that was not scanned there, its nearest.
     *
     * @param line the merge base and its ancestors, nearest first
     */
    static List<StoredReport> choose(List<StoredReport> reports, List<String> line, Set<UUID> authors) {
        Map<String, List<StoredReport>> bySha = reports.stream().collect(groupingBy(StoredReport::sha));
        List<StoredReport> chosen = new ArrayList<>();
        Set<Scan> covered = new HashSet<>();
        for (String sha : line) {
            boolean nearest = covered.isEmpty();
            List<StoredReport> ofCommit = bySha.getOrDefault(sha, List.of());
            List<StoredReport> trusted =
                    withoutAuthorsAdditions(
                                    ofCommit.stream()
                                            .filter(StoredReport::baseline)
                                            .toList(),
                                    authors)
                            .stream()
                            .filter(report ->
                                    nearest || (report.category() != null && !covered.contains(report.scan())))
                            .toList();
            chosen.addAll(trusted);
            trusted.forEach(report -> covered.add(report.scan()));
            if (covered.isEmpty()) {
                ofCommit.stream()
                        .filter(report -> report.standing() == StoredReport.Standing.MERGED)
                        .forEach(chosen::add);
            }
        }
        return chosen;
    }

    /** An author who may upload baselines cannot make a finding old by adding it to what someone else's scan found. */
    private static List<StoredReport> withoutAuthorsAdditions(List<StoredReport> reports, Set<UUID> authors) {
        Predicate<StoredReport> byOthers = report -> !authors.contains(report.uploaderKey());
        return reports.stream().anyMatch(byOthers)
                ? reports.stream().filter(byOthers).toList()
                : reports;
    }
}
