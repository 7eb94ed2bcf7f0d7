package dev.countersign.reports;

/** How large a report may be. Bytes are counted after unpacking. Findings and components each have the same limit. */
public record ReportLimits(long maxBytes, int maxFindings) {
    public static final ReportLimits DEFAULT = new ReportLimits(100L * 1024 * 1024, 200_000);
}
