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
     * @param listsComponents whether a component list was delivered; null leaves it to {@link #hasComponentList}
     * @param missing on the source side, the scans that reported on the merge base and not on the head commit
     */
    public record Side(
            boolean complete,
            List<ScannerType> scanners,
            List<ScannerType> failedScanners,
            List<String> awaited,
            List<Finding> findings,
            List<Dependency> components,
            @Nullable Boolean listsComponents,
            List<Missing> missing) {

        /** Where nobody says, a component or a dependency scan is taken as the sign of a list. */
        public boolean hasComponentList() {
            return listsComponents != null
                    ? listsComponents
                    : !components.isEmpty() || scanners.contains(ScannerType.DEPENDENCY_SCANNING);
        }
    }

    /**
     * A scan that did not report again.
     *
     * @param scanner null for a component list
     * @param tool null, with no scanner, for a category that has no report at all
     * @param category the part of the repository that it covers, as its uploader named it
     */
    public record Missing(
            @Nullable ScannerType scanner,
            @Nullable String tool,
            @Nullable String category) {}

    /** A component of a bill of materials. Licences are SPDX ids, names or expressions. */
    public record Dependency(
            String name, @Nullable String version, @Nullable String purl, List<String> licenses) {}
}
