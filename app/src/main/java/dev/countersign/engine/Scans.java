package dev.countersign.engine;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What scanners said about the two sides of a merge request.
 *
 * @param source the head commit; null when nothing has reported on it
 * @param target the merge base; null when it has no scans
 */
public record Scans(@Nullable Side source, @Nullable Side target) {
    public static final Scans NONE = new Scans(null, null);

    /**
     * All pipelines of one commit.
     *
     * @param complete false while more reports are expected
     * @param scanners those that delivered a report
     * @param failedScanners those whose job failed or was cancelled
     * @param awaited while incomplete, the scanners or tools that are still expected, to tell people
     */
    public record Side(
            boolean complete,
            List<ScannerType> scanners,
            List<ScannerType> failedScanners,
            List<String> awaited,
            List<Finding> findings,
            List<Dependency> components) {}

    /** A component of a bill of materials. Licences are SPDX ids, names or expressions. */
    public record Dependency(
            String name, @Nullable String version, @Nullable String purl, List<String> licenses) {}
}
