package dev.countersign.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Scratch folders that have to outlive a test. */
public final class Folders {
    private Folders() {}

    /** Under the build folder, so that cleaning the build removes it. */
    public static Path temporary(String prefix) {
        try {
            return Files.createTempDirectory(
                    Files.createDirectories(Programs.checkout().resolve("app/target")), prefix);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
