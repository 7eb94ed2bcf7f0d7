package dev.countersign.rego;

import dev.countersign.engine.Wording;

/** The program {@code opa} cannot be run. The message says how to get it. */
public final class OpaUnavailableException extends RuntimeException {
    OpaUnavailableException(String program, Throwable cause) {
        super(
                "Rego policies are compiled by the program opa, and " + Wording.quote(program)
                        + " cannot be run. Put OPA 1.17 or later" + " on PATH, or name it in " + Opa.VARIABLE
                        + ". \"ops/tools opa\" installs it, and prints where.",
                cause);
    }
}
