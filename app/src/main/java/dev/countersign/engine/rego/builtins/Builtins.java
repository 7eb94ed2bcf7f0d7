package dev.countersign.engine.rego.builtins;

import dev.countersign.engine.rego.RegoValue;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/** All that we supply. */
public final class Builtins {
    /** By the name that Rego calls each. */
    public static final Map<String, Builtin> ALL = Map.ofEntries(
            builtin("sprintf", Sprintf::call),
            builtin("time.add_date", Times::addDate),
            builtin("time.clock", Times::clock),
            builtin("time.date", Times::date),
            builtin("time.diff", Times::diff),
            builtin("time.format", Times::format),
            builtin("time.parse_duration_ns", Durations::parse),
            builtin("time.parse_ns", Times::parse),
            builtin("time.parse_rfc3339_ns", Times::parseRfc3339),
            builtin("time.weekday", Times::weekday));

    private Builtins() {}

    private static Map.Entry<String, Builtin> builtin(String name, Function<List<RegoValue>, RegoValue> function) {
        return Map.entry(name, arguments -> {
            try {
                return Optional.of(function.apply(arguments));
            } catch (Undefined e) {
                return Optional.empty();
            } catch (BuiltinLimitException e) {
                throw new BuiltinLimitException("Its call of " + name + " cannot be answered. " + e.getMessage());
            }
        });
    }
}
