package dev.countersign.access;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static dev.countersign.db.Tables.TOKEN_DIRECTORY;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.db.tables.records.AccessTokensRecord;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.secrets.RandomSecrets;
import java.time.Instant;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Issues, recognizes and revokes access tokens. A token has 256 random bits, so a fast hash is enough. */
@Component
public final class AccessTokens {
    private static final String PREFIX = "cst_";

    /** A new token, with the only copy of its secret. */
    public record Issued(AccessToken accessToken, String token) {}

    private final Transactions transactions;

    AccessTokens(Transactions transactions) {
        this.transactions = transactions;
    }

    public Issued issue(Tx tx, UUID userId, String name, @Nullable Instant expiresAt) {
        String secret = PREFIX + RandomSecrets.next();
        AccessTokensRecord row = tx.sql().newRecord(ACCESS_TOKENS);
        row.setId(Ids.next());
        row.setUserId(userId);
        row.setName(name);
        row.setTokenHash(Hashes.sha256(secret));
        row.setIssuedBy(Caller.of(tx).map(Caller::userId).orElse(null));
        row.setCreatedAt(tx.now());
        row.setExpiresAt(expiresAt);
        row.insert();
        tx.sql()
                .insertInto(TOKEN_DIRECTORY, TOKEN_DIRECTORY.TOKEN_HASH, TOKEN_DIRECTORY.ORGANIZATION_ID)
                .values(row.getTokenHash(), tx.organizationId())
                .execute();
        return new Issued(AccessToken.of(row), secret);
    }

    public void revoke(Tx tx, Condition which) {
        tx.sql()
                .update(ACCESS_TOKENS)
                .set(ACCESS_TOKENS.REVOKED_AT, tx.now())
                .where(which, ACCESS_TOKENS.REVOKED_AT.isNull())
                .execute();
    }

    /** Empty for a token that is unknown, expired or revoked. Nothing is cached, so revoking takes effect at once. */
    Optional<Caller> authenticate(String secret) {
        String hash = Hashes.sha256(secret);
        return transactions
                .directory(sql -> sql.fetchOptional(TOKEN_DIRECTORY, TOKEN_DIRECTORY.TOKEN_HASH.eq(hash)))
                .flatMap(entry -> transactions.read(Actor.system(entry.getOrganizationId()), tx -> holder(tx, hash)));
    }

    private static Optional<Caller> holder(Tx tx, String hash) {
        return tx.sql()
                .select(USERS.ID, USERS.USERNAME, USERS.ORGANIZATION_ROLE, ACCESS_TOKENS.ID)
                .from(ACCESS_TOKENS)
                .join(USERS)
                .on(USERS.ID.eq(ACCESS_TOKENS.USER_ID))
                .where(ACCESS_TOKENS.TOKEN_HASH.eq(hash))
                .and(ACCESS_TOKENS.REVOKED_AT.isNull())
                .and(ACCESS_TOKENS.EXPIRES_AT.isNull().or(ACCESS_TOKENS.EXPIRES_AT.gt(tx.now())))
                .and(USERS.DELETED_AT.isNull())
                .fetchOptional(row -> new Caller(
                        tx.organizationId(), row.value1(), row.value2(), Role.valueOf(row.value3()), row.value4()));
    }
}
