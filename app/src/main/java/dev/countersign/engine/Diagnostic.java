package dev.countersign.engine;

/** A fault or a warning in a policy file. Line and column start at 1. */
public record Diagnostic(String message, int line, int column) {}
