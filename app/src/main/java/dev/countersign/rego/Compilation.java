package dev.countersign.rego;

import dev.countersign.engine.Diagnostic;
import java.util.List;
import java.util.stream.Stream;

/**
 * What came of compiling one policy.
 *
 * @param wasm empty exactly when there are errors
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Compilation(byte[] wasm, Syntax syntax, List<Diagnostic> errors) {

    public enum Syntax {
        V1,
        V0;

        List<String> command(String... words) {
            return Stream.concat(Stream.of(words), this == V0 ? Stream.of("--v0-compatible") : Stream.empty())
                    .toList();
        }
    }

    static Compilation failed(Syntax syntax, List<Diagnostic> errors) {
        return new Compilation(new byte[0], syntax, errors);
    }

    public boolean valid() {
        return errors.isEmpty();
    }
}
