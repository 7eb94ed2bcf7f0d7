package dev.countersign.engine.rego.builtins;

/** OPA's own function fails on these arguments. {@link Builtins} turns this into an empty result. */
final class Undefined extends RuntimeException {
    Undefined() {
        super(null, null, false, false);
    }

    static void unless(boolean condition) {
        if (!condition) {
            throw new Undefined();
        }
    }
}
