package dev.countersign.scans;

import dev.countersign.db.tables.records.HostArtifactsRecord;
import dev.countersign.engine.ScannerType;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * An artifact of a host's CI that we have looked for reports in.
 *
 * @param scanner the type of scan, if its job declared one
 * @param error why some of them could not be taken
 * @param failsScan whether that counts as a failed scan
 */
public record FetchedArtifact(
        String sha,
        String pipeline,
        String name,
        @Nullable ScannerType scanner,
        @Nullable String error,
        boolean failsScan,
        Instant fetchedAt) {
    static FetchedArtifact of(HostArtifactsRecord row) {
        return new FetchedArtifact(
                row.getSha(),
                row.getPipeline(),
                row.getName(),
                row.getScanner() == null ? null : ScannerType.valueOf(row.getScanner()),
                row.getError(),
                row.getFailsScan(),
                row.getFetchedAt());
    }
}
