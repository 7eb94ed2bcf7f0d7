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
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Issues, recognizes and revokes access tokens. A token has 256 random bits, so a fast hash is enough. */
@Component
public final class AccessTokens {
    private static final String PREFIX = "cst_";

    /** Use is noted this seldom, so that a busy token does not turn every read into a write. */
    private static final Duration NOTING_INTERVAL = Duration.ofMinutes(1);

    /** A new token, with the only copy of its secret. */
    public record Issued(AccessToken accessToken, String token) {}

    private record Found(AccessTokensRecord row, Optional<Caller> caller, Instant now) {}

    private final Transactions transactions;

    AccessTokens(Transactions transactions) {
        this.transactions = transactions;
    }

    public static Issued issue(
            Tx tx, UUID userId, String name, TokenScope scope, @Nullable UUID issuedBy, @Nullable Instant expiresAt) {
        String secret = PREFIX + RandomSecrets.next();
        AccessTokensRecord row = tx.sql().newRecord(ACCESS_TOKENS);
        row.setId(Ids.next());
        row.setUserId(userId);
        row.setName(name);
        row.setTokenHash(Hashes.sha256(secret));
        row.setPermissions(scope.permissions() == null ? null : StoredPermissions.write(scope.permissions()));
        row.setNamespaceId(scope.namespaceKey());
        row.setIssuedBy(issuedBy);
        row.setCreatedAt(tx.now());
        row.setExpiresAt(expiresAt);
        row.insert();
        tx.sql()
                .insertInto(TOKEN_DIRECTORY, TOKEN_DIRECTORY.TOKEN_HASH, TOKEN_DIRECTORY.ORGANIZATION_ID)
                .values(row.getTokenHash(), tx.organizationId())
                .execute();
        return new Issued(AccessToken.of(row), secret);
    }

    /** Returns those that were not revoked already. */
    public static List<AccessToken> revoke(Tx tx, Condition which) {
        return tx.sql()
                .update(ACCESS_TOKENS)
                .set(ACCESS_TOKENS.REVOKED_AT, tx.now())
                .where(which, ACCESS_TOKENS.REVOKED_AT.isNull())
                .returning()
                .fetch(AccessToken::of);
    }

    private static Condition usable(Tx tx) {
        return ACCESS_TOKENS
                .REVOKED_AT
                .isNull()
                .and(ACCESS_TOKENS.EXPIRES_AT.isNull().or(ACCESS_TOKENS.EXPIRES_AT.gt(tx.now())));
    }

    /** Empty for a token that is unknown, expired or revoked. Nothing is cached, so revoking takes effect at once. */
    public Optional<Caller> authenticate(String secret) {
        String hash = Hashes.sha256(secret);
        Optional<Found> found = transactions
                .directory(sql -> sql.fetchOptional(TOKEN_DIRECTORY, TOKEN_DIRECTORY.TOKEN_HASH.eq(hash)))
                .flatMap(entry -> transactions.read(Actor.system(entry.getOrganizationId()), tx -> find(tx, hash)));
        found.ifPresent(this::note);
        return found.flatMap(Found::caller);
    }

    /** Whoever has shown the token earlier, for as long as it would still be accepted. */
    public static Optional<Caller> holder(Tx tx, UUID token) {
        return tx.sql()
                .fetchOptional(ACCESS_TOKENS, ACCESS_TOKENS.ID.eq(token), usable(tx))
                .flatMap(row -> holder(tx, row));
    }

    private static Optional<Caller> holder(Tx tx, AccessTokensRecord row) {
        return Caller.read(tx, row.getUserId(), Credential.of(AccessToken.of(row)))
                .filter(caller -> !caller.blocked());
    }

    private static Optional<Found> find(Tx tx, String hash) {
        return tx.sql()
                .select(ACCESS_TOKENS, DSL.field(usable(tx)))
                .from(ACCESS_TOKENS)
                .where(ACCESS_TOKENS.TOKEN_HASH.eq(hash))
                .fetchOptional()
                .map(row ->
                        new Found(row.value1(), row.value2() ? holder(tx, row.value1()) : Optional.empty(), tx.now()));
    }

    private void note(Found found) {
        AccessTokensRecord row = found.row();
        boolean accepted = found.caller().isPresent();
        Field<Instant> column = accepted ? ACCESS_TOKENS.LAST_USED_AT : ACCESS_TOKENS.LAST_REFUSED_AT;
        Instant last = row.get(column);
        if (last != null && found.now().isBefore(last.plus(NOTING_INTERVAL))) {
            return;
        }
        transactions.writeAndForget(Actor.system(row.getOrganizationId()), tx -> {
            int noted = tx.sql()
                    .update(ACCESS_TOKENS)
                    .set(column, tx.now())
                    .where(ACCESS_TOKENS.ID.eq(row.getId()), column.isNotDistinctFrom(last))
                    .execute();
            if (noted > 0 && !accepted) {
                tx.publish(new CredentialRefused(
                        tx,
                        tx.sql()
                                .fetchSingle(USERS, USERS.ID.eq(row.getUserId()))
                                .getUsername(),
                        Credential.of(AccessToken.of(row)),
                        row.getRevokedAt() == null ? "The token has expired." : "The token has been revoked."));
            }
        });
    }
}
