package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.Optional;

/** A pure function that a policy can call. It runs outside the policy's memory limit, so it has to bound its own work. */
@FunctionalInterface
public interface Builtin {
    /**
     * Empty where OPA's own fails or is undefined, which makes the calling expression undefined.
     *
     * @throws BuiltinLimitException when the result would be too large, or we could not be sure to give OPA's
     */
    Optional<RegoValue> call(List<RegoValue> arguments);
}
