package dev.countersign.scans;

import dev.countersign.db.tables.records.ScanReportsRecord;
import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;

/**
 * A report without its findings.
 *
 * @param baseline whether its uploader may say what is already on a branch
 */
public record StoredReport(
        UUID key,
        String sha,
        ScannerType scanner,
        String tool,
        boolean succeeded,
        boolean baseline,
        int findingCount,
        String findingsHash,
        UUID uploaderKey,
        Instant uploadedAt) {

    static StoredReport of(ScanReportsRecord row) {
        return new StoredReport(
                row.getId(),
                row.getSha(),
                ScannerType.valueOf(row.getScanner()),
                row.getTool(),
                row.getSucceeded(),
                row.getBaseline(),
                row.getFindingCount(),
                row.getFindingsHash(),
                row.getUploadedBy(),
                row.getUploadedAt());
    }

    public String id() {
        return Ids.global("ScanReport", key);
    }

    List<Finding> findings(Tx tx) {
        return List.of(Blob.load(tx, findingsHash, Finding[].class));
    }

    /** The scan that it is a run of, as people are told: {@code sast (semgrep)}. */
    String scan() {
        return scanner.name().toLowerCase(Locale.ROOT) + " (" + tool + ")";
    }
}
