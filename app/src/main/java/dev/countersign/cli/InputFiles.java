package dev.countersign.cli;

import dev.countersign.engine.Diagnostic;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.zip.GZIPInputStream;

/** Reads the files that a command is given, and says where in them a fault is. */
final class InputFiles {
    private InputFiles() {}

    /** Unpacks a {@code .gz} file. A longer file is cut after {@code limit + 1} bytes, so that the caller can tell. */
    static byte[] read(Path file, int limit) {
        try (InputStream raw = Files.newInputStream(file);
                InputStream in =
                        file.toString().toLowerCase(Locale.ROOT).endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
            return in.readNBytes(limit + 1);
        } catch (NoSuchFileException e) {
            throw new UnusableInputException(file + ": there is no such file.", e);
        } catch (AccessDeniedException e) {
            throw new UnusableInputException(file + ": you may not read this file.", e);
        } catch (IOException e) {
            throw new UnusableInputException(file + ": cannot be read: " + e.getMessage(), e);
        }
    }

    /** In the form that editors and CI systems link to. */
    static String located(Path file, String severity, Diagnostic diagnostic) {
        return file + ":" + diagnostic.line() + ":" + diagnostic.column() + ": " + severity + ": "
                + diagnostic.message();
    }

    static List<String> errors(Path file, List<Diagnostic> errors) {
        return errors.stream().map(error -> located(file, "error", error)).toList();
    }
}
