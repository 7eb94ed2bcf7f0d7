package dev.countersign.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;

/** A program that has run to its end. */
public record Run(int exit, String out, String err) {

    public static Run of(ProcessBuilder command) {
        try {
            Path out = Files.createTempFile("countersign-run", ".out");
            Path err = Files.createTempFile("countersign-run", ".err");
            try {
                Process process = command.redirectOutput(out.toFile())
                        .redirectError(err.toFile())
                        .start();
                process.getOutputStream().close();
                if (!process.waitFor(10, TimeUnit.MINUTES)) {
                    process.destroyForcibly();
                    throw new IllegalStateException(command.command().get(0) + " did not end");
                }
                return new Run(
                        process.exitValue(),
                        Files.readString(out).strip(),
                        Files.readString(err).strip());
            } finally {
                Files.delete(out);
                Files.delete(err);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }

    public String output() {
        if (exit != 0) {
            throw new IllegalStateException("Exit " + exit + ": " + out + "\n" + err);
        }
        return out;
    }
}
