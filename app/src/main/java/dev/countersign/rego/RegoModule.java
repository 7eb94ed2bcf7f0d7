package dev.countersign.rego;

import static java.util.Objects.requireNonNull;

import com.dylibso.chicory.wasm.ChicoryException;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.engine.rego.RegoValue;
import dev.countersign.engine.rego.builtins.Builtin;
import dev.countersign.engine.rego.builtins.BuiltinLimitException;
import dev.countersign.engine.rego.builtins.Builtins;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/** A compiled policy, ready to run. Loading takes a few tenths of a second, so keep it. Safe to share between threads. */
public final class RegoModule {
    private final int size;
    private final Image image;
    private final Map<Integer, Builtin> builtins = new HashMap<>();

    /** For what {@link RegoCompiler} made. */
    public RegoModule(byte[] wasm) throws RegoFailure {
        this.size = wasm.length;
        Sandbox first = new Sandbox(Image.of(wasm), Map.of(), RegoLimits.DEFAULT);
        this.image = first.started();
        RegoValue.Obj needed = (RegoValue.Obj) first.neededBuiltins();
        for (Map.Entry<RegoValue, RegoValue> entry : needed.entries().entrySet()) {
            String name = ((RegoValue.Text) entry.getKey()).value();
            Builtin builtin = Builtins.ALL.get(name);
            if (builtin == null) {
                throw new RegoFailure("It needs the built-in " + name + ", which this version does not supply.");
            }
            builtins.put(Integer.valueOf(((RegoValue.Num) entry.getValue()).text()), builtin);
        }
    }

    int size() {
        return size;
    }

    /** Each evaluation has a fresh instance, on the calling thread. Not for sharing between threads. */
    public RegoProgram program(RegoLimits limits) {
        return new RegoProgram() {
            private Duration left = limits.time();

            @Override
            public RegoResult evaluate(byte[] input) throws RegoFailure {
                long start = System.nanoTime();
                try {
                    return run(input, limits, left);
                } finally {
                    left = left.minusNanos(System.nanoTime() - start);
                }
            }
        };
    }

    private RegoResult run(byte[] input, RegoLimits limits, Duration time) throws RegoFailure {
        try (Watchdog watchdog = new Watchdog(time)) {
            try {
                return RegoResult.of(rules(new Sandbox(image, builtins, limits).evaluate(input)));
            } catch (Sandbox.Stopped | BuiltinLimitException | ChicoryException | StackOverflowError e) {
                if (!watchdog.hasFired()) {
                    throw new RegoFailure(explain(e), /* passing= */ false, e);
                }
                throw new RegoFailure(
                        "It ran longer than the limit of " + limits.time().toMillis() + " ms.",
                        /* passing= */ watchdog.busyTime().compareTo(time.dividedBy(2)) < 0,
                        e);
            }
        }
    }

    private static String explain(Throwable fault) {
        return fault instanceof Sandbox.Stopped || fault instanceof BuiltinLimitException
                ? String.valueOf(fault.getMessage())
                : "It could not be run to its end. It may nest values or calls too deeply.";
    }

    /** Unwraps {@code {{"result": {RULE: [VALUE]}}}}: see {@link Outline#entry}. */
    private static Map<String, RegoValue> rules(RegoValue results) throws RegoFailure {
        if (!(results instanceof RegoValue.Set set && set.items().size() == 1)) {
            throw new RegoFailure("It gave no result.");
        }
        RegoValue result = ((RegoValue.Obj) set.items().get(0)).entries().get(new RegoValue.Text("result"));
        Map<String, RegoValue> rules = new HashMap<>();
        ((RegoValue.Obj) requireNonNull(result))
                .entries()
                .forEach((name, values) -> ((RegoValue.Array) values)
                        .items()
                        .forEach(value -> rules.put(((RegoValue.Text) name).value(), value)));
        return rules;
    }
}
