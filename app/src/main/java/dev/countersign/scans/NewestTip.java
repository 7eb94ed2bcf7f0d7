package dev.countersign.scans;

import static dev.countersign.db.Tables.BRANCH_COMMITS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.SCAN_REPORTS;
import static java.util.Objects.requireNonNull;

import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds the newest tip of the default branch that a scan has run on. Pipelines do not always finish in order. */
final class NewestTip {
    private static final int RECENT_REPORTS = 200;

    private NewestTip() {}

    static Optional<String> of(Tx tx, Project project, Scan scan) {
        List<StoredReport> recent = tx.sql()
                .select(SCAN_REPORTS.fields())
                .from(SCAN_REPORTS)
                .join(BRANCH_COMMITS)
                .on(BRANCH_COMMITS.PROJECT_ID.eq(SCAN_REPORTS.PROJECT_ID), BRANCH_COMMITS.SHA.eq(SCAN_REPORTS.SHA))
                .where(SCAN_REPORTS.PROJECT_ID.eq(project.key()), BRANCH_COMMITS.TIP_SINCE.isNotNull())
                .and(SCAN_REPORTS.SCANNER.eq(requireNonNull(scan.scanner()).name()))
                .and(SCAN_REPORTS.TOOL.eq(scan.tool()))
                .and(SCAN_REPORTS.CATEGORY.isNotDistinctFrom(scan.category()))
                .orderBy(BRANCH_COMMITS.TIP_SINCE.desc(), SCAN_REPORTS.ID)
                .limit(RECENT_REPORTS)
                .fetch(row -> StoredReport.of(row.into(SCAN_REPORTS)));
        Map<String, StoredReport> firstOfEach = new LinkedHashMap<>();
        recent.stream()
                .filter(report -> report.succeeded() && report.baseline() && report.countsFor(Set.of()))
                .forEach(report -> firstOfEach.putIfAbsent(report.sha(), report));
        // A host tells us of its tips in their true order. Uploads do not.
        if (project.connected()) {
            return firstOfEach.keySet().stream().findFirst();
        }
        MergeRequests.all(
                        tx,
                        MERGE_REQUESTS
                                .PROJECT_ID
                                .eq(project.key())
                                .and(MERGE_REQUESTS.BASE_SHA.in(firstOfEach.keySet())))
                .forEach(mergeRequest -> mergeRequest.baseAncestors().stream()
                        .filter(ancestor -> !ancestor.equals(mergeRequest.baseSha()))
                        .forEach(firstOfEach::remove));
        return firstOfEach.values().stream()
                .reduce((later, earlier) -> startedAfter(earlier, later) ? earlier : later)
                .map(StoredReport::sha);
    }

    /** CI systems number their pipelines as they start them. */
    private static boolean startedAfter(StoredReport one, StoredReport other) {
        return number(one)
                .flatMap(first -> number(other).map(second -> first > second))
                .orElse(false);
    }

    private static Optional<Long> number(StoredReport report) {
        return Optional.ofNullable(report.pipeline())
                .filter(id -> id.matches("[0-9]{1,18}"))
                .map(Long::valueOf);
    }
}
