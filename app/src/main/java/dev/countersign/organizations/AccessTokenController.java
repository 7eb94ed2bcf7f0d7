package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.AccessToken;
import dev.countersign.access.AccessTokens;
import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class AccessTokenController {
    record CreateInput(
            @Nullable String username,
            String name,
            @Nullable Instant expiresAt) {}

    record UpdateInput(String id, String name) {}

    record RevokeInput(String id) {}

    record TokenPayload(AccessToken accessToken) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Pages pages;
    private final UserTokens tokens;

    AccessTokenController(Transactions transactions, Authorizer authorizer, Pages pages, UserTokens tokens) {
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
        this.tokens = tokens;
    }

    @SchemaMapping
    @Nullable
    PageConnection<AccessToken> accessTokens(User user, @Arguments PageRequest page, @ContextValue Caller caller) {
        if (!authorizer.can(caller, permission(caller, user.key()))) {
            return null;
        }
        return pages.query(
                caller,
                page,
                ACCESS_TOKENS.ID,
                tx -> tx.sql().selectFrom(ACCESS_TOKENS).where(ACCESS_TOKENS.USER_ID.eq(user.key())),
                AccessToken::of);
    }

    @MutationMapping
    AccessTokens.Issued accessTokenCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> {
            User user = Users.find(tx, requireNonNullElse(input.username(), caller.label()))
                    .orElseThrow(NotFoundException::new);
            authorizer.require(caller, permission(caller, user.key()));
            return tokens.issue(tx, user, input.name(), input.expiresAt());
        });
    }

    @MutationMapping
    TokenPayload accessTokenUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> {
            AccessToken token = managed(tx, caller, input.id());
            tokens.rename(tx, Users.get(tx, token.userId()), token, input.name());
            return new TokenPayload(managed(tx, caller, input.id()));
        });
    }

    @MutationMapping
    TokenPayload accessTokenRevoke(@Argument RevokeInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> {
            AccessToken token = managed(tx, caller, input.id());
            tokens.revoke(tx, Users.get(tx, token.userId()), token);
            return new TokenPayload(managed(tx, caller, input.id()));
        });
    }

    private AccessToken managed(Tx tx, Caller caller, String id) {
        return tx.sql()
                .fetchOptional(ACCESS_TOKENS, ACCESS_TOKENS.ID.eq(Ids.parse(AccessToken.TYPE, id)))
                .map(AccessToken::of)
                .filter(token -> authorizer.can(caller, permission(caller, token.userId())))
                .orElseThrow(NotFoundException::new);
    }

    private static Permission permission(Caller caller, UUID holder) {
        return caller.userId().equals(holder) ? Permission.MANAGE_OWN_ACCESS_TOKEN : Permission.MANAGE_ACCESS_TOKEN;
    }
}
