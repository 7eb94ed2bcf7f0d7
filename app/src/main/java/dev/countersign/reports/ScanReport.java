package dev.countersign.reports;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one tool said about one commit: either a security scan or a component list.
 *
 * @param format {@code gitlab}, {@code sarif}, {@code cyclonedx-json}, {@code cyclonedx-xml} or {@code spdx-json}
 * @param scanner null for a component list, which has no findings; a security scan has no components
 * @param tool the tool's name in lower case, such as {@code semgrep}; {@code unknown} if the report names none
 * @param succeeded false when the report says that the scan failed
 * @param findings one for each entry of the file, each with an id of its own
 */
public record ScanReport(
        String format,
        @Nullable ScannerType scanner,
        String tool,
        boolean succeeded,
        List<Finding> findings,
        List<Scans.Dependency> components) {}
