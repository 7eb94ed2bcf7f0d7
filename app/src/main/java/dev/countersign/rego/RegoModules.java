package dev.countersign.rego;

import static dev.countersign.db.Tables.REGO_MODULES;
import static java.util.Objects.requireNonNullElseGet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoResult;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Limits;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;

/** The server's Rego: compiles a policy when it is saved, keeps its Wasm for good, and runs that. */
@Component
public final class RegoModules {
    private static final int COMPILERS = 2;

    /** A loaded module takes some tens of times its own size. */
    private static final long MOST_LOADED_BYTES = 8 * 1024 * 1024;

    private static final long MOST_COMPILED_BYTES = 8 * 1024 * 1024;

    private record Key(UUID organization, String sourceHash) {
        static Key of(UUID organization, String source) {
            return new Key(organization, Hashes.sha256(source));
        }
    }

    private final RegoCompiler compiler;
    private final RegoLimits limits;
    private final Slots compiling;
    private final Slots evaluating;
    private final Cache<Key, RegoModule> loaded;

    /** A proposed file is checked each time that its merge request is read. */
    private final Cache<Key, Compilation> recent;

    private final Map<String, byte[]> unstored;

    @Autowired
    RegoModules(@Value("${countersign.opa}") String opa, Limits limits) {
        this.compiler = new RegoCompiler(new Opa(opa));
        this.limits = new RegoLimits(limits.regoTime(), limits.regoMemory().toBytes());
        this.compiling = new Slots(COMPILERS);
        this.evaluating = new Slots(limits.regoEvaluations());
        this.loaded = Caffeine.newBuilder()
                .maximumWeight(MOST_LOADED_BYTES)
                .weigher((Key key, RegoModule module) -> module.size())
                .build();
        this.recent = Caffeine.newBuilder()
                .maximumWeight(MOST_COMPILED_BYTES)
                .weigher((Key key, Compilation compiled) -> compiled.wasm().length + 10_000)
                .expireAfterWrite(Duration.ofMinutes(5))
                .build();
        this.unstored = Map.of();
    }

    private RegoModules(RegoModules shared, Map<String, byte[]> unstored) {
        this.compiler = shared.compiler;
        this.limits = shared.limits;
        this.compiling = shared.compiling;
        this.evaluating = shared.evaluating;
        this.loaded = shared.loaded;
        this.recent = shared.recent;
        this.unstored = unstored;
    }

    /** The same under the same limits, and a draft's Wasm too, by the SHA-256 of its text. */
    public RegoModules knowing(Map<String, byte[]> drafted) {
        return new RegoModules(this, drafted);
    }

    /**
     * Waits on a process, so hold no transaction.
     *
     * @throws OpaUnavailableException when there is no opa
     */
    public Compilation compile(UUID organization, byte[] file, PolicyLimits fileLimits) {
        Transactions.requireNoTransaction();
        Key key = new Key(organization, Hashes.sha256(file));
        try (Slots.Slot ignored = compiling.take(organization)) {
            Compilation compiled =
                    requireNonNullElseGet(recent.getIfPresent(key), () -> compiler.compile(file, fileLimits));
            recent.asMap().putIfAbsent(key, compiled);
            return compiled;
        }
    }

    public static boolean has(Tx tx, String source) {
        return tx.sql().fetchExists(REGO_MODULES, REGO_MODULES.SOURCE_HASH.eq(Hashes.sha256(source)));
    }

    /** The first module of a text is kept, so that a newer opa changes no stored decision. */
    public static void store(Tx tx, String source, Compilation compiled) {
        tx.sql()
                .insertInto(REGO_MODULES, REGO_MODULES.SOURCE_HASH, REGO_MODULES.WASM)
                .values(Hashes.sha256(source), StoredJson.pack(compiled.wasm()))
                .onConflictDoNothing()
                .execute();
    }

    /** For a text that has been stored, and only while the transaction is open. */
    public RegoProgram program(Tx tx, String source) {
        Key key = Key.of(tx.organizationId(), source);
        byte[] drafted = unstored.get(key.sourceHash());
        if (drafted != null) {
            // Under a key of its own, since another opa may compile the text that is stored in the end.
            return program(new Key(key.organization(), "draft " + key.sourceHash()), () -> drafted);
        }
        return program(
                key,
                () -> StoredJson.unpack(
                        tx.sql()
                                .fetchSingle(REGO_MODULES, REGO_MODULES.SOURCE_HASH.eq(key.sourceHash()))
                                .getWasm(),
                        byte[].class));
    }

    /** For a draft, which need not be stored. */
    public RegoProgram program(UUID organization, Compilation compiled) {
        return program(new Key(organization, Hashes.sha256(compiled.wasm())), compiled::wasm);
    }

    private RegoProgram program(Key key, Supplier<byte[]> wasm) {
        return new RegoProgram() {
            private @Nullable RegoProgram running;

            @Override
            public RegoResult evaluate(byte[] input) throws RegoFailure {
                try (Slots.Slot ignored = evaluating.take(key.organization())) {
                    if (running == null) {
                        running = load(key, wasm).program(limits);
                    }
                    return running.evaluate(input);
                }
            }
        };
    }

    private RegoModule load(Key key, Supplier<byte[]> wasm) throws RegoFailure {
        RegoModule module = loaded.getIfPresent(key);
        if (module == null) {
            module = new RegoModule(wasm.get());
            loaded.put(key, module);
        }
        return module;
    }
}
