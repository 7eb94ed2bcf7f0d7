package dev.countersign.access;

import dev.countersign.db.tables.records.AccessTokensRecord;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** What is kept of a token. The secret itself is shown once, and only its hash is stored. */
public record AccessToken(
        UUID key,
        UUID userId,
        String name,
        Instant createdAt,
        @Nullable Instant expiresAt,
        @Nullable Instant revokedAt) {
    public static final String TYPE = "AccessToken";

    public static AccessToken of(AccessTokensRecord row) {
        return new AccessToken(
                row.getId(),
                row.getUserId(),
                row.getName(),
                row.getCreatedAt(),
                row.getExpiresAt(),
                row.getRevokedAt());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }
}
