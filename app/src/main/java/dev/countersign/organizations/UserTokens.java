package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;

import dev.countersign.access.AccessToken;
import dev.countersign.access.AccessTokens;
import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Who may get a token for whom. */
@Component
public final class UserTokens {
    private final AccessTokens tokens;
    private final HostedUsers hostedUsers;

    UserTokens(AccessTokens tokens, HostedUsers hostedUsers) {
        this.tokens = tokens;
        this.hostedUsers = hostedUsers;
    }

    public AccessTokens.Issued issue(Tx tx, User user, String name, @Nullable Instant expiresAt) {
        boolean own = Caller.of(tx)
                .filter(caller -> caller.userId().equals(user.key()))
                .isPresent();
        if (!own && hostedUsers.hasHostAccount(tx, user)) {
            throw RefusalException.notAllowed(user.username()
                    + " has an account on a Git host, so nobody else may make a token that acts in their name.");
        }
        if (expiresAt != null && !expiresAt.isAfter(tx.now())) {
            throw RefusalException.invalid("expiresAt must be in the future.");
        }
        AccessTokens.Issued issued = tokens.issue(tx, user.key(), Inputs.name("name", name), expiresAt);
        audit(tx, "access_token.create", user, issued.accessToken());
        return issued;
    }

    void rename(Tx tx, User user, AccessToken token, String name) {
        tx.sql()
                .update(ACCESS_TOKENS)
                .set(ACCESS_TOKENS.NAME, Inputs.name("name", name))
                .where(ACCESS_TOKENS.ID.eq(token.key()))
                .execute();
        Audit.record(tx, "access_token.update", user.username(), Map.of("id", token.id(), "name", name));
    }

    void revoke(Tx tx, User user, AccessToken token) {
        tokens.revoke(tx, ACCESS_TOKENS.ID.eq(token.key()));
        audit(tx, "access_token.revoke", user, token);
    }

    private static void audit(Tx tx, String action, User user, AccessToken token) {
        Audit.record(tx, action, user.username(), Map.of("id", token.id(), "name", token.name()));
    }
}
