package dev.countersign.scans;

import dev.countersign.engine.ScannerType;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What two reports have in common when they are runs of the same scan.
 *
 * @param scanner null for a list of components
 * @param category the part of a monorepo that it covers
 */
record Scan(
        @Nullable ScannerType scanner,
        String tool,
        @Nullable String category) {
    static final String COMPONENTS = "component list";

    /** As people are told: {@code sast (semgrep, api)}. */
    String label() {
        return (scanner == null ? COMPONENTS : scanner.name().toLowerCase(Locale.ROOT)) + " (" + tool
                + (category == null ? "" : ", " + category) + ")";
    }
}
