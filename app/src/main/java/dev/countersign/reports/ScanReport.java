package dev.countersign.reports;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import java.util.List;

/**
 * What one scanner said about one commit.
 *
 * @param format the file format, such as {@code gitlab}
 * @param tool the scanner's own id in lower case, such as {@code semgrep}; {@code unknown} if the report names none
 * @param succeeded false when the report says that the scan failed
 * @param findings one for each entry of the file, so fingerprints can repeat
 */
public record ScanReport(String format, ScannerType scanner, String tool, boolean succeeded, List<Finding> findings) {}
