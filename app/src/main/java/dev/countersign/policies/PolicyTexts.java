package dev.countersign.policies;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.engine.gitlab.ApprovalPolicy;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Tx;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Parsed policies by checksum. A checksum stands for one text for ever, so an entry cannot go out of date. */
@Component
public final class PolicyTexts {
    private static final long MAX_CACHED_CHARACTERS = 16_000_000;

    private record Key(UUID organization, String checksum) {}

    private final Cache<Key, ApprovalPolicy> parsed = Caffeine.newBuilder()
            .maximumWeight(MAX_CACHED_CHARACTERS)
            .weigher((Key key, ApprovalPolicy policy) -> policy.yaml().length())
            .build();

    public ApprovalPolicy get(Tx tx, String checksum) {
        return parsed.get(
                new Key(tx.organizationId(), checksum),
                key -> ApprovalPolicy.fromYaml(Blob.load(tx, checksum, String.class)));
    }
}
