package dev.countersign.reports;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A finding that has no id yet, because its number depends on the others.
 *
 * @param type null when neither the report nor the uploader gives one
 * @param key a digest of what stays the same from one commit to the next
 */
record Draft(
        @Nullable ScannerType type,
        String key,
        Severity severity,
        String name,
        String path,
        @Nullable Integer line,
        List<String> identifiers,
        boolean dismissed,
        boolean falsePositive,
        boolean fixAvailable) {

    Finding finish(String id, ScannerType scanner) {
        return new Finding(
                id,
                scanner,
                severity,
                name.isEmpty() ? null : name,
                path.isEmpty() ? null : path,
                line,
                identifiers,
                dismissed,
                falsePositive,
                fixAvailable,
                null,
                null,
                false,
                false);
    }
}
