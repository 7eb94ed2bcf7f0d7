package dev.countersign.scans;

import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.SCAN_REPORTS;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.ScanReportsRecord;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import dev.countersign.reports.ScanReport;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** Stores reports. Those of one commit accumulate, and uploading the same again changes nothing. */
public final class ScanReports {
    private ScanReports() {}

    /** Oldest first. */
    static List<StoredReport> of(Tx tx, UUID project, Collection<String> shas) {
        return tx.sql()
                .selectFrom(SCAN_REPORTS)
                .where(SCAN_REPORTS.PROJECT_ID.eq(project), SCAN_REPORTS.SHA.in(shas))
                .orderBy(SCAN_REPORTS.ID)
                .fetch(StoredReport::of);
    }

    public static StoredReport store(
            Tx tx, Project project, String sha, ScanReport report, UUID uploader, boolean baseline) {
        Blob findings = Blob.of(report.findings());
        tx.lock(project.key());
        Blob.store(tx, List.of(findings));
        for (StoredReport known : of(tx, project.key(), List.of(sha))) {
            if (known.scanner() == report.scanner()
                    && known.tool().equals(report.tool())
                    && known.succeeded() == report.succeeded()
                    && known.baseline() == baseline
                    && known.findingsHash().equals(findings.hash())) {
                return known;
            }
        }
        ScanReportsRecord row = tx.sql().newRecord(SCAN_REPORTS);
        row.setId(Ids.next());
        row.setProjectId(project.key());
        row.setSha(sha);
        row.setScanner(report.scanner().name());
        row.setTool(report.tool());
        row.setFormat(report.format());
        row.setSucceeded(report.succeeded());
        row.setBaseline(baseline);
        row.setFindingCount(report.findings().size());
        row.setFindingsHash(findings.hash());
        row.setUploadedBy(uploader);
        row.setUploadedAt(tx.now());
        row.insert();
        StoredReport stored = StoredReport.of(row);
        Audit.record(
                tx,
                "scan_report.upload",
                project.fullPath(),
                Map.of("sha", sha, "scan", stored.scan(), "findings", stored.findingCount(), "baseline", baseline));
        MergeRequests.redecide(
                tx,
                MERGE_REQUESTS
                        .PROJECT_ID
                        .eq(project.key())
                        .and(MERGE_REQUESTS.HEAD_SHA.eq(sha).or(MERGE_REQUESTS.BASE_SHA.eq(sha))));
        if (Vulnerabilities.isOnDefaultBranch(tx, project, sha)) {
            Vulnerabilities.detect(tx, project, stored);
        }
        return stored;
    }
}
