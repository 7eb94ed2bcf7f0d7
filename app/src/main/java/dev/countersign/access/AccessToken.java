package dev.countersign.access;

import dev.countersign.db.tables.records.AccessTokensRecord;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * What is kept of a token. The secret itself is shown once, and only its hash is stored.
 *
 * @param issuerKey who issued it, if that was someone other than its holder
 */
public record AccessToken(
        UUID key,
        UUID holderKey,
        String name,
        TokenScope scope,
        @Nullable UUID issuerKey,
        Instant createdAt,
        @Nullable Instant expiresAt,
        @Nullable Instant revokedAt,
        @Nullable Instant lastUsedAt)
        implements Resource {
    public static final String TYPE = "AccessToken";

    public static AccessToken of(AccessTokensRecord row) {
        return new AccessToken(
                row.getId(),
                row.getUserId(),
                row.getName(),
                new TokenScope(
                        row.getPermissions() == null ? null : StoredPermissions.read(row.getPermissions()),
                        row.getNamespaceId()),
                row.getIssuedBy(),
                row.getCreatedAt(),
                row.getExpiresAt(),
                row.getRevokedAt(),
                row.getLastUsedAt());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_ACCESS_TOKEN || permission == Permission.MANAGE_ACCESS_TOKEN;
    }
}
