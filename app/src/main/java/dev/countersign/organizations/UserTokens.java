package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static dev.countersign.db.Tables.NAMESPACES;

import dev.countersign.access.AccessToken;
import dev.countersign.access.AccessTokens;
import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.access.Delegation;
import dev.countersign.access.Permission;
import dev.countersign.access.TokenScope;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Who may get a token for whom, and how far it may reach. */
@Component
public final class UserTokens {
    private final Delegation delegation;
    private final HostedUsers hostedUsers;

    UserTokens(Delegation delegation, HostedUsers hostedUsers) {
        this.delegation = delegation;
        this.hostedUsers = hostedUsers;
    }

    public AccessTokens.Issued issue(Tx tx, User user, String name, TokenScope asked, @Nullable Instant expiresAt) {
        UUID issuer = Caller.of(tx)
                // A token that someone else issued cannot be traded for one of the holder's own.
                .map(caller ->
                        caller.userId().equals(user.key()) ? caller.credential().issuedBy() : caller.userId())
                .orElse(null);
        if (issuer != null && hostedUsers.hasHostAccount(tx, user)) {
            throw RefusalException.notAllowed(user.username()
                    + " has an account on a Git host, so nobody else may make a token that acts in their name.");
        }
        if (user.blocked()) {
            throw RefusalException.conflict(user.username() + " is blocked.");
        }
        AccessTokens.Issued issued = AccessTokens.issue(
                tx,
                user.key(),
                Inputs.name("name", name),
                delegation.narrow(tx, user.asCaller(tx), asked),
                issuer,
                expiry(tx, expiresAt));
        audit(tx, "access_token.create", user, issued.accessToken());
        return issued;
    }

    /** For a caller whose token someone else issued, and is about to be revoked. Returns the secret of one like it that is their own. */
    public static String replaceWithOwn(Tx tx, Caller caller, User user) {
        Credential old = caller.credential();
        AccessTokens.Issued issued =
                AccessTokens.issue(tx, user.key(), "in place of a revoked one", old.scope(), null, old.expiresAt());
        audit(tx, "access_token.create", user, issued.accessToken());
        return issued.token();
    }

    static void rename(Tx tx, User user, AccessToken token, String name) {
        tx.sql()
                .update(ACCESS_TOKENS)
                .set(ACCESS_TOKENS.NAME, Inputs.name("name", name))
                .where(ACCESS_TOKENS.ID.eq(token.key()))
                .execute();
        Audit.record(tx, "access_token.update", user.username(), Map.of("id", token.id(), "name", name));
    }

    static void revokeAll(Tx tx, User user, Condition which) {
        AccessTokens.revoke(tx, ACCESS_TOKENS.USER_ID.eq(user.key()).and(which))
                .forEach(token -> audit(tx, "access_token.revoke", user, token));
    }

    /** Or a token that is about to end could be traded for one that never does. */
    private static @Nullable Instant expiry(Tx tx, @Nullable Instant asked) {
        Instant latest =
                Caller.of(tx).map(caller -> caller.credential().expiresAt()).orElse(null);
        if (asked == null) {
            return latest;
        }
        if (!asked.isAfter(tx.now())) {
            throw RefusalException.invalid("expiresAt must be in the future.");
        }
        if (latest != null && asked.isAfter(latest)) {
            throw RefusalException.notAllowed(
                    "A token cannot issue one that outlasts it, and this one ends at " + latest + ".");
        }
        return asked;
    }

    private static void audit(Tx tx, String action, User user, AccessToken token) {
        Map<String, Object> details = new HashMap<>(Map.of("id", token.id(), "name", token.name()));
        Optional.ofNullable(token.scope().permissions())
                .ifPresent(all -> details.put(
                        "permissions", all.stream().map(Permission::key).toList()));
        Optional.ofNullable(token.scope().namespaceKey())
                .flatMap(key ->
                        Namespaces.all(tx, NAMESPACES.ID.eq(key)).stream().findFirst())
                .ifPresent(namespace -> details.put("fullPath", namespace.fullPath()));
        Optional.ofNullable(token.expiresAt()).ifPresent(end -> details.put("expiresAt", end));
        Audit.record(tx, action, user.username(), details);
    }
}
