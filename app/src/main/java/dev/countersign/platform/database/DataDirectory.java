package dev.countersign.platform.database;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;

/** The folder of the embedded database and the generated secrets. */
public final class DataDirectory {
    private DataDirectory() {}

    /** Creates it, for its owner alone, unless it is there. Returns its real path. */
    public static Path create(Path folder) throws IOException {
        if (!Files.exists(folder)) {
            Files.createDirectories(folder);
            if (folder.getFileSystem().supportedFileAttributeViews().contains("posix")) {
                Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwx------"));
            }
        }
        return folder.toRealPath();
    }
}
