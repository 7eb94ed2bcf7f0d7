package dev.countersign.cli;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Wording;
import dev.countersign.engine.rego.MergeRequestInput;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.platform.Hashes;
import dev.countersign.rego.Compilation;
import dev.countersign.rego.Opa;
import dev.countersign.rego.OpaUnavailableException;
import dev.countersign.rego.RegoCompiler;
import dev.countersign.rego.RegoLimits;
import dev.countersign.rego.RegoModule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A Rego policy for the offline commands. It is loaded only when it is first run. */
final class LoadedRego implements LoadedPolicy {
    private static final RegoCompiler COMPILER = new RegoCompiler(Opa.installed());

    /** Cases mostly come in runs that share a policy, and compiling one takes far longer than running it. */
    private static final Cache<List<String>, LoadedRego> RECENT =
            Caffeine.newBuilder().maximumSize(16).build();

    private final String name;
    private final String text;
    private final Compilation compilation;
    private @Nullable RegoModule module;

    private LoadedRego(byte[] file, String name) {
        this.name = name;
        this.text = TextDecoder.decode(file).orElse("");
        this.compilation = COMPILER.compile(file, PolicyLimits.DEFAULT);
    }

    static LoadedRego of(byte[] file, String name) {
        try {
            return RECENT.get(List.of(name, Hashes.sha256(file)), key -> new LoadedRego(file, name));
        } catch (OpaUnavailableException e) {
            throw new UnusableInputException(name + ": " + e.getMessage(), e);
        }
    }

    @Override
    public List<Diagnostic> errors() {
        return compilation.errors();
    }

    @Override
    public List<Diagnostic> warnings() {
        return List.of();
    }

    @Override
    public String contents() {
        return "a Rego approval policy in " + Wording.spelling(compilation.syntax()) + " syntax";
    }

    @Override
    public Decision evaluate(Snapshot snapshot) {
        try {
            return evaluate(MergeRequestInput.of(snapshot, text));
        } catch (RegoFailure e) {
            return failed(e);
        }
    }

    /** On a JSON document, as it is. */
    Decision evaluate(byte[] input) {
        if (!compilation.valid()) {
            return of(PolicyOutcome.unreadable("file", name, compilation.errors()));
        }
        try {
            if (module == null) {
                module = new RegoModule(compilation.wasm());
            }
            return of(module.evaluate(input, RegoLimits.DEFAULT).asOutcome("file", name));
        } catch (RegoFailure e) {
            return failed(e);
        }
    }

    private Decision failed(RegoFailure failure) {
        return of(PolicyOutcome.unreadable("file", name, "The policy cannot be run. " + failure.getMessage()));
    }

    private static Decision of(PolicyOutcome outcome) {
        return Decision.of(List.of(outcome), null);
    }
}
