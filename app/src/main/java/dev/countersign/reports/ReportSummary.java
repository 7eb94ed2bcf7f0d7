package dev.countersign.reports;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The counts of a report, which need no scanner type.
 *
 * @param componentTool what wrote the component list; null when there is none
 */
public record ReportSummary(
        String format, List<Scan> scans, @Nullable String componentTool, int components) {
    /**
     * One pair of scanner type and tool.
     *
     * @param scanner null when an upload would have to declare it
     * @param severities one for each finding
     */
    public record Scan(@Nullable ScannerType scanner, String tool, boolean succeeded, List<Severity> severities) {}

    public int findings() {
        return scans.stream().mapToInt(scan -> scan.severities().size()).sum();
    }

    public int findings(Severity severity) {
        return scans.stream()
                .mapToInt(scan -> Collections.frequency(scan.severities(), severity))
                .sum();
    }
}
