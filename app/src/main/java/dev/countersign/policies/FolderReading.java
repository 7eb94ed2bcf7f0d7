package dev.countersign.policies;

import dev.countersign.engine.Diagnostic;
import dev.countersign.rego.Compilation;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One file of the manifest's folder, once it has been checked.
 *
 * @param text empty if there are errors
 * @param compiled for Rego whose module is not stored yet
 * @param settled false if the same file could be found valid at another try
 */
public record FolderReading(
        String text,
        List<Diagnostic> errors,
        List<Diagnostic> warnings,
        @Nullable Compilation compiled,
        boolean settled) {
    /** For a file that could not be had, or not be checked. */
    public static FolderReading refused(String why) {
        return new FolderReading("", List.of(new Diagnostic(why, 1, 1)), List.of(), null, /* settled= */ false);
    }
}
