package dev.countersign.rego;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.dylibso.chicory.runtime.ByteArrayMemory;
import com.dylibso.chicory.runtime.HostFunction;
import com.dylibso.chicory.runtime.ImportMemory;
import com.dylibso.chicory.runtime.ImportValues;
import com.dylibso.chicory.runtime.Instance;
import com.dylibso.chicory.runtime.Memory;
import com.dylibso.chicory.wasm.types.FunctionType;
import com.dylibso.chicory.wasm.types.MemoryLimits;
import com.dylibso.chicory.wasm.types.ValType;
import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoText;
import dev.countersign.engine.rego.RegoValue;
import dev.countersign.engine.rego.builtins.Builtin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;

/** One instance of a policy's Wasm, with a memory of its own. See https://www.openpolicyagent.org/docs/wasm. */
final class Sandbox {
    private static final int MOST_ARGUMENTS = 4;
    private static final int VALUE_FORMAT = 1;

    /** What we read becomes objects on our own heap, many times its size. */
    private static final int LONGEST_VALUE = 2 * 1024 * 1024;

    /** Carries a failure out through the Wasm that called us. */
    static final class Stopped extends RuntimeException {
        Stopped(String sentence) {
            super(sentence, null, false, false);
        }
    }

    private final Image image;
    private final Map<Integer, Builtin> builtins;
    private final RegoLimits limits;
    private final Memory memory;
    private final Instance instance;

    /** The built-ins are by the module's own numbers for them. */
    Sandbox(Image image, Map<Integer, Builtin> builtins, RegoLimits limits) {
        this.image = image;
        this.builtins = builtins;
        this.limits = limits;
        int most = Math.toIntExact(limits.memoryBytes() / Memory.PAGE_SIZE);
        if (image.pages() > most) {
            throw outOfMemory();
        }
        this.memory = new ByteArrayMemory(new MemoryLimits(image.pages(), most));
        ImportValues.Builder imports = ImportValues.builder()
                .addMemory(new ImportMemory("env", "memory", memory))
                .addFunction(new HostFunction("env", "opa_abort", type(1, 0), (caller, arguments) -> {
                    throw aborted(string((int) arguments[0]));
                }));
        for (int count = 0; count <= MOST_ARGUMENTS; count++) {
            imports.addFunction(
                    new HostFunction("env", "opa_builtin" + count, type(2 + count, 1), (caller, arguments) ->
                            new long[] {builtin(arguments)}));
        }
        this.instance = image.instantiate(imports.build());
    }

    /** To be asked before anything else. */
    Image started() {
        return image.after(instance, call("opa_heap_ptr_get"));
    }

    /** The number that the module has for each built-in which it needs from us, as an object. */
    RegoValue neededBuiltins() {
        return read(call("builtins"));
    }

    /** The value of the module's entry point for this JSON, in a set of results. */
    RegoValue evaluate(byte[] input) {
        int data = write(new RegoValue.Obj(Map.of()));
        int start = call("opa_heap_ptr_get");
        long missing = (long) start + input.length - (long) memory.pages() * Memory.PAGE_SIZE;
        if (missing > 0 && memory.grow(Math.toIntExact(missing / Memory.PAGE_SIZE + 1)) < 0) {
            throw outOfMemory();
        }
        memory.write(start, input);
        return parse(
                string(call("opa_eval", 0, 0, data, start, input.length, (long) start + input.length, VALUE_FORMAT)));
    }

    /** The first two arguments are the built-in's number and a context. Address 0 stands for undefined. */
    private int builtin(long[] arguments) {
        List<RegoValue> values = new ArrayList<>();
        for (int i = 2; i < arguments.length; i++) {
            values.add(read((int) arguments[i]));
        }
        return requireNonNull(builtins.get((int) arguments[0]))
                .call(values)
                .map(this::write)
                .orElse(0);
    }

    private RegoValue read(int value) {
        int text = call("opa_value_dump", value);
        RegoValue read = parse(string(text));
        instance.export("opa_free").apply(text);
        return read;
    }

    private int write(RegoValue value) {
        byte[] text = RegoText.write(value).getBytes(UTF_8);
        // Not freed, since strings in the value point into it.
        int address = call("opa_malloc", text.length);
        memory.write(address, text);
        int parsed = call("opa_value_parse", address, text.length);
        if (parsed == 0) {
            throw new Stopped("A built-in gave a value that the policy cannot take.");
        }
        return parsed;
    }

    private static RegoValue parse(String text) {
        try {
            return RegoText.parse(text);
        } catch (RegoFailure e) {
            throw new Stopped(String.valueOf(e.getMessage()));
        }
    }

    private String string(int address) {
        int length = 0;
        while (memory.read(address + length) != 0) {
            if (++length > LONGEST_VALUE) {
                throw new Stopped("It gave a built-in, or as its result, a value larger than the limit of "
                        + LONGEST_VALUE + " bytes.");
            }
        }
        return memory.readString(address, length);
    }

    private int call(String function, long... arguments) {
        return (int) instance.export(function).apply(arguments)[0];
    }

    private Stopped aborted(String message) {
        if (message.contains("opa_malloc")) {
            return outOfMemory();
        }
        return new Stopped(
                message.contains("conflict")
                        ? "A rule, or a key of an object, has two different values at once (" + message + ")."
                        : "It stopped with the error " + Wording.quote(message) + ".");
    }

    private Stopped outOfMemory() {
        return new Stopped("It needs more memory than the limit of " + limits.memoryBytes() / (1024 * 1024) + " MB.");
    }

    private static FunctionType type(int parameters, int results) {
        return FunctionType.of(Collections.nCopies(parameters, ValType.I32), Collections.nCopies(results, ValType.I32));
    }
}
