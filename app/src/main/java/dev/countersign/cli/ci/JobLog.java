package dev.countersign.cli.ci;

import java.io.PrintWriter;
import java.util.List;

/** Prints other people's text where a CI system reads along. */
final class JobLog {
    private JobLog() {}

    /** A policy's notes or a title must not become commands to the CI system, which reads them at the start of a line. */
    static void print(PrintWriter out, List<String> lines) {
        lines.forEach(line ->
                out.println(line.replaceAll("\\p{Cc}", " ").replace("::", ": :").replace("##[", "## [")));
        out.flush();
    }
}
