package dev.countersign.rego;

import com.dylibso.chicory.compiler.InterpreterFallback;
import com.dylibso.chicory.compiler.MachineFactoryCompiler;
import com.dylibso.chicory.runtime.ImportValues;
import com.dylibso.chicory.runtime.Instance;
import com.dylibso.chicory.runtime.Machine;
import com.dylibso.chicory.wasm.Parser;
import com.dylibso.chicory.wasm.WasmModule;
import com.dylibso.chicory.wasm.types.MemoryImport;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * What each fresh instance of a policy's Wasm is made from. No instance can change it.
 *
 * @param module without its data and its start function, whose work {@code setUp} does
 * @param pages how many the memory of an instance must have at first
 */
record Image(WasmModule module, Function<Instance, Machine> code, int pages, Consumer<Instance> setUp) {
    static Image of(byte[] wasm) {
        WasmModule whole = Parser.parse(wasm);
        WasmModule module = WasmModule.builder()
                .setTypeSection(whole.typeSection())
                .setImportSection(whole.importSection())
                .setFunctionSection(whole.functionSection())
                .setTableSection(whole.tableSection())
                .setGlobalSection(whole.globalSection())
                .setExportSection(whole.exportSection())
                .setElementSection(whole.elementSection())
                .setCodeSection(whole.codeSection())
                .withValidation(false)
                .build();
        return new Image(
                module,
                // A rule too long for one method of the JVM is interpreted.
                MachineFactoryCompiler.builder(module)
                        .withInterpreterFallback(InterpreterFallback.SILENT)
                        .compile(),
                module.importSection().stream()
                        .filter(MemoryImport.class::isInstance)
                        .mapToInt(wanted -> ((MemoryImport) wanted).limits().initialPages())
                        .sum(),
                instance -> {
                    instance.memory().initialize(instance, whole.dataSection().dataSegments());
                    whole.startSection()
                            .ifPresent(start -> instance.getMachine().call((int) start.startIndex(), new long[0]));
                });
    }

    Instance instantiate(ImportValues imports) {
        Instance instance = Instance.builder(module)
                .withMachineFactory(code)
                .withImportValues(imports)
                .build();
        setUp.accept(instance);
        return instance;
    }

    /** Of an instance that has seen no input, with this many bytes in use. Copying them is quicker than setting up again. */
    Image after(Instance started, int used) {
        byte[] contents = started.memory().readBytes(0, used);
        long[] globals = IntStream.range(0, module.globalSection().globalCount())
                .mapToLong(index -> started.global(index).getValue())
                .toArray();
        return new Image(module, code, started.memory().pages(), instance -> {
            instance.memory().write(0, contents);
            for (int index = 0; index < globals.length; index++) {
                instance.global(index).setValue(globals[index]);
            }
        });
    }
}
