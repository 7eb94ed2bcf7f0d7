package dev.countersign;

import dev.countersign.cli.CountersignCommand;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;

/** Runs the command line, of which the server is one sub-command. */
public final class Countersign {
    private Countersign() {}

    public static void main(String[] args) {
        int code = CountersignCommand.run(
                new PrintWriter(System.out, true, StandardCharsets.UTF_8),
                new PrintWriter(System.err, true, StandardCharsets.UTF_8),
                args);
        // Success leaves the process to end by itself, so that a server's threads keep running.
        if (code != 0) {
            System.exit(code);
        }
    }
}
