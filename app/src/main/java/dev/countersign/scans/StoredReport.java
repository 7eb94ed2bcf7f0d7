package dev.countersign.scans;

import dev.countersign.db.tables.records.ScanReportsRecord;
import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A report without its findings or components.
 *
 * @param replacerKey who replaced it with another, if anyone did
 */
public record StoredReport(
        UUID key,
        String sha,
        @Nullable ScannerType scanner,
        String tool,
        @Nullable String category,
        @Nullable String pipeline,
        @Nullable String pipelineSource,
        String format,
        boolean succeeded,
        Standing standing,
        int itemCount,
        String itemsHash,
        Provenance provenance,
        UUID uploaderKey,
        Instant uploadedAt,
        @Nullable UUID replacerKey) {

    static final String SARIF = "sarif";

    /** Whether a report can make a finding old. */
    enum Standing {
        /** No: whoever makes a change could have written it. */
        CHANGE,
        /** For the findings that were approved and merged, as they were then. */
        MERGED,
        /** Yes: its uploader may say what is on a protected branch. */
        BASELINE
    }

    static StoredReport of(ScanReportsRecord row) {
        return new StoredReport(
                row.getId(),
                row.getSha(),
                row.getScanner() == null ? null : ScannerType.valueOf(row.getScanner()),
                row.getTool(),
                row.getCategory(),
                row.getPipeline(),
                row.getPipelineSource(),
                row.getFormat(),
                row.getSucceeded(),
                Standing.valueOf(row.getStanding()),
                row.getItemCount(),
                row.getItemsHash(),
                new Provenance(Provenance.Origin.valueOf(row.getOrigin()), row.getWorkflow()),
                row.getUploadedBy(),
                row.getUploadedAt(),
                row.getReplacedBy());
    }

    public String id() {
        return Ids.global("ScanReport", key);
    }

    public boolean baseline() {
        return standing == Standing.BASELINE;
    }

    public boolean ignored() {
        return Pipelines.isIgnored(pipelineSource);
    }

    public int findingCount() {
        return scanner == null ? 0 : itemCount;
    }

    public int componentCount() {
        return scanner == null ? itemCount : 0;
    }

    Scan scan() {
        return new Scan(scanner, tool, category);
    }

    /** The scanners that a rule can name it by. {@code sarif} is one only where some rule does. */
    Stream<ScannerType> answersTo(Set<ScannerType> named) {
        boolean asSarif = format.equals(SARIF) && named.contains(ScannerType.SARIF);
        return Stream.of(scanner, asSarif ? ScannerType.SARIF : null)
                .filter(Objects::nonNull)
                .distinct();
    }

    List<Finding> findings(Tx tx) {
        return findingCount() == 0 ? List.of() : List.of(Blob.load(tx, itemsHash, Finding[].class));
    }

    /** A replacement by one of a merge request's own authors takes nothing away from that merge request. */
    boolean countsFor(Set<UUID> authors) {
        return !ignored() && (replacerKey == null || authors.contains(replacerKey));
    }
}
