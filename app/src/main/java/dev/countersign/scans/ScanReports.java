package dev.countersign.scans;

import static dev.countersign.db.Tables.SCAN_REPORTS;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.ScanReportsRecord;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;

/** Stores reports. Those of one commit accumulate, and uploading the same again changes nothing. */
public final class ScanReports {
    private ScanReports() {}

    /** Oldest first. */
    public static List<StoredReport> all(Tx tx, Condition which) {
        return tx.sql()
                .selectFrom(SCAN_REPORTS)
                .where(which)
                .orderBy(SCAN_REPORTS.ID)
                .fetch(StoredReport::of);
    }

    static List<StoredReport> of(Tx tx, UUID project, Collection<String> shas) {
        return all(tx, SCAN_REPORTS.PROJECT_ID.eq(project).and(SCAN_REPORTS.SHA.in(shas)));
    }

    /** Whether the project has ever had a report that its host's CI is known to have made. */
    public static boolean comeFromHost(Tx tx, UUID project) {
        return tx.sql()
                .fetchExists(SCAN_REPORTS, SCAN_REPORTS.PROJECT_ID.eq(project), SCAN_REPORTS.WORKFLOW.isNotNull());
    }

    /** Returns the report that says the same, if the commit has one already. */
    static Optional<StoredReport> twin(Tx tx, Project project, StoredReport report) {
        return of(tx, project.key(), List.of(report.sha())).stream()
                .filter(known -> known.scan().equals(report.scan())
                        && known.itemsHash().equals(report.itemsHash())
                        && known.succeeded() == report.succeeded()
                        && known.baseline() == report.baseline()
                        && known.ignored() == report.ignored()
                        && known.uploaderKey().equals(report.uploaderKey())
                        && known.provenance().equals(report.provenance())
                        && Objects.equals(known.pipeline(), report.pipeline())
                        && Objects.equals(known.replacerKey(), report.replacerKey()))
                .findFirst();
    }

    static void insert(Tx tx, Project project, StoredReport report) {
        ScanReportsRecord row = tx.sql().newRecord(SCAN_REPORTS);
        row.setId(report.key());
        row.setProjectId(project.key());
        row.setSha(report.sha());
        row.setScanner(report.scanner() == null ? null : report.scanner().name());
        row.setTool(report.tool());
        row.setCategory(report.category());
        row.setPipeline(report.pipeline());
        row.setPipelineSource(report.pipelineSource());
        row.setFormat(report.format());
        row.setSucceeded(report.succeeded());
        row.setStanding(report.standing().name());
        row.setItemCount(report.itemCount());
        row.setItemsHash(report.itemsHash());
        row.setOrigin(report.provenance().origin().name());
        row.setWorkflow(report.provenance().workflow());
        row.setUploadedBy(report.uploaderKey());
        row.setUploadedAt(report.uploadedAt());
        row.setReplacedBy(report.replacerKey());
        row.insert();
        audit(tx, "scan_report.upload", project, report);
    }

    /** Returns whether the commit had any other report of this scan. */
    static boolean replaceOthers(Tx tx, Project project, StoredReport kept) {
        List<StoredReport> others = of(tx, project.key(), List.of(kept.sha())).stream()
                .filter(known -> known.scan().equals(kept.scan())
                        && known.replacerKey() == null
                        && !known.key().equals(kept.key()))
                .toList();
        for (StoredReport other : others) {
            tx.sql()
                    .update(SCAN_REPORTS)
                    .set(SCAN_REPORTS.REPLACED_BY, kept.uploaderKey())
                    .where(SCAN_REPORTS.ID.eq(other.key()))
                    .execute();
            audit(tx, "scan_report.replace", project, other);
        }
        return !others.isEmpty();
    }

    /** The commit has been approved and merged, so what was reported on it until now is accepted risk. */
    public static void accept(Tx tx, Project project, String sha) {
        int accepted = tx.sql()
                .update(SCAN_REPORTS)
                .set(SCAN_REPORTS.STANDING, StoredReport.Standing.MERGED.name())
                .where(SCAN_REPORTS.PROJECT_ID.eq(project.key()), SCAN_REPORTS.SHA.eq(sha))
                .and(SCAN_REPORTS.STANDING.eq(StoredReport.Standing.CHANGE.name()))
                .execute();
        if (accepted > 0) {
            MergeRequests.redecideAround(tx, project, sha);
            DefaultBranchScans.follow(tx, project, sha);
        }
    }

    private static void audit(Tx tx, String action, Project project, StoredReport report) {
        Audit.record(
                tx,
                action,
                project.fullPath(),
                Map.of(
                        "id",
                        report.id(),
                        "sha",
                        report.sha(),
                        "scan",
                        report.scan().label(),
                        "items",
                        report.itemCount(),
                        "baseline",
                        report.baseline()));
    }
}
