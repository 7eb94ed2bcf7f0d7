package dev.countersign.engine.rego.builtins;

import java.util.Map;

/** All that we supply. */
public final class Builtins {
    /** By the name that Rego calls each. */
    public static final Map<String, Builtin> ALL = Map.of();

    private Builtins() {}
}
