package dev.countersign.evidence.format;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.decisions.FrozenDecision;
import dev.countersign.decisions.Materials;
import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.engine.rego.RegoFailure;
import dev.countersign.engine.rego.RegoProgram;
import dev.countersign.engine.rego.RegoSource;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import dev.countersign.rego.RegoLimits;
import dev.countersign.rego.RegoModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** The blobs of an export that have been found sound so far. Only their places, and the last few used, are in memory. */
final class ExportedBlobs {
    private static final int MOST_PARSED = 2_000;
    private static final int MOST_MODULES = 16;

    /** Generous, since the server may have had higher limits or a faster processor. */
    private static final RegoLimits REPLAY_LIMITS = new RegoLimits(Duration.ofSeconds(30), 512L << 20);

    private record Key(String hash, Class<?> type) {}

    private final ExportFile file;
    private final Map<String, ExportFile.Place> places = new HashMap<>();
    private final Cache<Key, Object> policies =
            Caffeine.newBuilder().maximumSize(MOST_PARSED).build();
    private final Cache<String, RegoModule> modules =
            Caffeine.newBuilder().maximumSize(MOST_MODULES).build();

    ExportedBlobs(ExportFile file) {
        this.file = file;
    }

    void add(String hash, ExportFile.Place place) {
        places.put(hash, place);
    }

    boolean has(String hash) {
        return places.containsKey(hash);
    }

    Materials of(FrozenDecision frozen) {
        return new Materials() {
            @Override
            public <T> T blob(String hash, Class<T> type) {
                return read(hash, type);
            }

            @Override
            public ApprovalPolicy gitLab(String checksum) {
                return policy(checksum, ApprovalPolicy.class, ApprovalPolicy::fromYaml);
            }

            @Override
            public BotPolicy own(String checksum) {
                return policy(checksum, BotPolicy.class, BotPolicy::fromChecked);
            }

            @Override
            public ListedPolicy listed(String checksum) {
                return policy(checksum, ListedPolicy.class, ListedPolicy::fromYaml);
            }

            @Override
            public RegoProgram program(RegoSource source) {
                return input -> module(requireNonNull(frozen.programs().get(Hashes.sha256(source.text()))))
                        .program(REPLAY_LIMITS)
                        .evaluate(input);
            }
        };
    }

    private RegoModule module(String hash) throws RegoFailure {
        RegoModule module = modules.getIfPresent(hash);
        if (module == null) {
            module = new RegoModule(read(hash, byte[].class));
            modules.put(hash, module);
        }
        return module;
    }

    private <T> T policy(String checksum, Class<T> type, Function<String, T> parser) {
        return type.cast(policies.get(new Key(checksum, type), key -> parser.apply(read(checksum, String.class))));
    }

    private <T> T read(String hash, Class<T> type) {
        try {
            return StoredJson.read(
                    requireNonNull(file.line(requireNonNull(places.get(hash))).content()), type);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
