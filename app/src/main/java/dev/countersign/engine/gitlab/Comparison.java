package dev.countersign.engine.gitlab;

/** The {@code operator} of an age or a score. */
enum Comparison {
    GREATER_THAN,
    LESS_THAN
}
