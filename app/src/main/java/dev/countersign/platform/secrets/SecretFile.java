package dev.countersign.platform.secrets;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;

/** A secret that is generated on first use and kept in a file that only its owner can read. */
public final class SecretFile {
    private SecretFile() {}

    public static String readOrCreate(Path file) throws IOException {
        if (!Files.exists(file)) {
            // A temporary file is born private, and the move means that a crash never leaves half a secret.
            Path draft = Files.createTempFile(file.getParent(), "secret", ".tmp");
            Files.writeString(draft, RandomSecrets.next());
            try (FileChannel channel = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                channel.force(true);
            }
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
        }
        return Files.readString(file).strip();
    }
}
