package dev.countersign.policies;

import static java.util.Objects.requireNonNullElseGet;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.engine.manifest.ListedPolicy;
import dev.countersign.engine.policybot.BotPolicy;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;
import org.springframework.stereotype.Component;

/** Parsed policies by checksum. A checksum stands for one text for ever, so an entry cannot go out of date. */
@Component
public final class PolicyTexts {
    private static final long MAX_CACHED_CHARACTERS = 16_000_000;

    private record Key(UUID organization, String checksum, Class<?> type) {}

    private record Parsed(Object policy, int length) {}

    private final Cache<Key, Parsed> parsed;
    private final Map<String, String> unstored;

    PolicyTexts() {
        this(
                Caffeine.newBuilder()
                        .maximumWeight(MAX_CACHED_CHARACTERS)
                        .weigher((Key key, Parsed entry) -> entry.length())
                        .build(),
                Map.of());
    }

    private PolicyTexts(Cache<Key, Parsed> parsed, Map<String, String> unstored) {
        this.parsed = parsed;
        this.unstored = unstored;
    }

    /** The same, and a draft's texts too, by their checksums. */
    PolicyTexts knowing(Map<String, String> drafted) {
        return new PolicyTexts(parsed, drafted);
    }

    public ApprovalPolicy get(Tx tx, String checksum) {
        return read(tx, checksum, ApprovalPolicy.class, ApprovalPolicy::fromYaml);
    }

    public ListedPolicy listed(Tx tx, String checksum) {
        return read(tx, checksum, ListedPolicy.class, ListedPolicy::fromYaml);
    }

    /** A repository's own file, which was found valid when it was stored. */
    public BotPolicy own(Tx tx, String checksum) {
        return read(tx, checksum, BotPolicy.class, BotPolicy::fromChecked);
    }

    private <T> T read(Tx tx, String checksum, Class<T> type, Function<String, T> parser) {
        return type.cast(parsed.get(new Key(tx.organizationId(), checksum, type), key -> {
                    String text =
                            requireNonNullElseGet(unstored.get(checksum), () -> Blob.load(tx, checksum, String.class));
                    return new Parsed(parser.apply(text), text.length());
                })
                .policy());
    }
}
