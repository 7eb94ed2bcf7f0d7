package dev.countersign.platform.database;

import dev.countersign.platform.StartupException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/**
 * Stops the PostgreSQL that outlived a server killed with SIGKILL. Left alone, it would hold the data folder and the
 * next start would fail.
 */
final class OrphanedPostgres {
    private static final int PATIENCE_SECONDS = 30;

    private OrphanedPostgres() {}

    /** Call only while holding the data folder's lock, or this would stop the database of a living server. */
    static void stop(Path cluster) throws IOException {
        Path pidFile = cluster.resolve("postmaster.pid");
        if (!Files.exists(pidFile)) {
            return;
        }
        // After a reboot the pid may be another program's, so its command line has to name our folder.
        Optional<ProcessHandle> orphan = Files.readAllLines(pidFile).stream()
                .findFirst()
                .filter(line -> line.matches("[0-9]{1,10}"))
                .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)))
                .filter(process -> serves(process, cluster));
        if (orphan.isPresent()) {
            orphan.get().destroy();
            awaitRemoval(pidFile, orphan.get().pid());
        }
    }

    private static boolean serves(ProcessHandle process, Path cluster) {
        return process.info().arguments().stream().flatMap(Arrays::stream).anyMatch(cluster.toString()::equals);
    }

    private static void awaitRemoval(Path pidFile, long pid) {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (Files.exists(pidFile)) {
            if (System.nanoTime() - deadline > 0) {
                throw new StartupException("The PostgreSQL of an earlier run (process " + pid
                        + ") does not stop. Close any client that is connected to it, then start again.");
            }
            try {
                Thread.sleep(50);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new StartupException("Interrupted while waiting for PostgreSQL to stop.", e);
            }
        }
    }
}
