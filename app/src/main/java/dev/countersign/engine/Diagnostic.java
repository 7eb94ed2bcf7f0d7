package dev.countersign.engine;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** A fault or a warning in a policy file. Line and column start at 1. */
public record Diagnostic(String message, int line, int column) {

    /** The first of these, each with its place. */
    public static String sentences(List<Diagnostic> faults, int most) {
        return faults.stream()
                .limit(most)
                .map(fault -> "Line " + fault.line() + ", column " + fault.column() + ": " + fault.message())
                .collect(joining(" "));
    }
}
