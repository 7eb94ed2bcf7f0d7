package dev.countersign.engine.rego;

/** A compiled policy, for one decision: all its evaluations share one time limit. */
@FunctionalInterface
public interface RegoProgram {
    /** On a JSON document. */
    RegoResult evaluate(byte[] input) throws RegoFailure;
}
