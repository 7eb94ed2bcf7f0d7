package dev.countersign.cli;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.TextDecoder;
import dev.countersign.engine.Waiving;
import dev.countersign.engine.Wording;
import dev.countersign.engine.cases.EnforcedAs;
import dev.countersign.engine.rego.MergeRequestGate;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoPolicy;
import dev.countersign.engine.rego.RegoRuling;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.platform.Hashes;
import dev.countersign.rego.Compilation;
import dev.countersign.rego.OpaUnavailableException;
import dev.countersign.rego.RegoCompiler;
import dev.countersign.rego.RegoLimits;
import dev.countersign.rego.RegoModule;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A Rego policy for the offline commands. It is loaded only when it is first run. */
final class LoadedRego implements LoadedPolicy {
    private static final RegoCompiler COMPILER = new RegoCompiler(OfflineOpa.find());

    /** Cases mostly come in runs that share a policy, and compiling one takes far longer than running it. */
    private static final Cache<List<String>, LoadedRego> RECENT =
            Caffeine.newBuilder().maximumSize(16).build();

    private final String name;
    private final RegoSource source;
    private final Compilation compilation;
    private @Nullable RegoModule module;

    private LoadedRego(byte[] file, String name) {
        this.name = name;
        this.source = new RegoSource(TextDecoder.decode(file).orElse(""));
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
        return Waiving.over(decide(policy -> MergeRequestGate.rule(policy, snapshot)), snapshot);
    }

    @Override
    public Decision evaluate(Snapshot snapshot, EnforcedAs enforced) {
        try {
            return compilation.valid()
                    ? enforced.decide(source, module().program(RegoLimits.DEFAULT), name, snapshot)
                    : evaluate(snapshot);
        } catch (RegoFailure e) {
            return evaluate(snapshot);
        }
    }

    /** On a JSON document, as it is. */
    Decision evaluate(byte[] input) {
        return decide(policy -> policy.rule(input));
    }

    private Decision decide(Function<RegoPolicy, RegoRuling> rule) {
        PolicyOutcome outcome;
        try {
            outcome = compilation.valid()
                    ? rule.apply(new RegoPolicy("file", name, source, module().program(RegoLimits.DEFAULT)))
                            .outcome()
                    : PolicyOutcome.unreadable("file", name, compilation.errors());
        } catch (RegoFailure e) {
            outcome = PolicyOutcome.unreadable("file", name, String.valueOf(e.getMessage()));
        }
        return Decision.of(List.of(outcome), null);
    }

    private RegoModule module() throws RegoFailure {
        if (module == null) {
            module = new RegoModule(compilation.wasm());
        }
        return module;
    }
}
