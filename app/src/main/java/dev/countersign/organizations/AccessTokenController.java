package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import dev.countersign.access.AccessToken;
import dev.countersign.access.AccessTokens;
import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.access.TokenScope;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.BatchMapping;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class AccessTokenController {
    record CreateInput(
            @Nullable String username,
            String name,
            @Nullable Set<Permission> permissions,
            @Nullable String fullPath,
            @Nullable Instant expiresAt) {}

    record UpdateInput(String id, String name) {}

    record RevokeInput(String id) {}

    record TokenPayload(AccessToken accessToken) {}

    private static final String DELETED = "(deleted)";

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final PermittedNamespaces permitted;
    private final Pages pages;
    private final UserTokens tokens;

    AccessTokenController(
            Transactions transactions,
            Authorizer authorizer,
            PermittedNamespaces permitted,
            Pages pages,
            UserTokens tokens) {
        this.permitted = permitted;
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.pages = pages;
        this.tokens = tokens;
    }

    @SchemaMapping
    @Nullable
    PageConnection<AccessToken> accessTokens(User user, @Arguments PageRequest page, @ContextValue Caller caller) {
        if (!transactions.read(caller, tx -> authorizer.can(tx, caller, Permission.READ_ACCESS_TOKEN, user))) {
            return null;
        }
        return pages.query(
                caller,
                page,
                ACCESS_TOKENS.ID,
                tx -> tx.sql().selectFrom(ACCESS_TOKENS).where(ACCESS_TOKENS.USER_ID.eq(user.key())),
                AccessToken::of);
    }

    @SchemaMapping
    @Nullable
    Set<Permission> permissions(AccessToken token) {
        return token.scope().permissions();
    }

    @BatchMapping
    Map<AccessToken, String> fullPath(List<AccessToken> all, @ContextValue Caller caller) {
        List<AccessToken> confined = all.stream()
                .filter(token -> token.scope().namespaceKey() != null)
                .distinct()
                .toList();
        List<String> paths = transactions.read(
                caller,
                tx -> Namespaces.fullPaths(
                        tx, confined, token -> requireNonNull(token.scope().namespaceKey())));
        return IntStream.range(0, confined.size())
                .boxed()
                .collect(toMap(confined::get, index -> requireNonNullElse(paths.get(index), DELETED)));
    }

    @BatchMapping
    Map<AccessToken, User> issuedBy(List<AccessToken> all, @ContextValue Caller caller) {
        return transactions.read(caller, tx -> Users.ofAny(tx, all, AccessToken::issuerKey));
    }

    /** Under the organization's lock, so that no token is issued past a block or a link that would have revoked it. */
    @MutationMapping
    AccessTokens.Issued accessTokenCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            User user = Users.find(tx, requireNonNullElse(input.username(), caller.label()))
                    .orElseThrow(NotFoundException::new);
            authorizer.require(tx, Permission.MANAGE_ACCESS_TOKEN, user);
            TokenScope asked = new TokenScope(
                    input.permissions(), input.fullPath() == null ? null : visible(tx, caller, input.fullPath()));
            return tokens.issue(tx, user, input.name(), asked, input.expiresAt());
        });
    }

    @MutationMapping
    TokenPayload accessTokenUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        return transactions.write(caller, tx -> {
            AccessToken token = managed(tx, input.id());
            UserTokens.rename(tx, Users.get(tx, token.holderKey()), token, input.name());
            return new TokenPayload(managed(tx, input.id()));
        });
    }

    @MutationMapping
    TokenPayload accessTokenRevoke(@Argument RevokeInput input, @ContextValue Caller caller) {
        return transactions.restructure(caller, tx -> {
            AccessToken token = managed(tx, input.id());
            User holder = Users.get(tx, token.holderKey());
            UserTokens.revokeAll(tx, holder, ACCESS_TOKENS.ID.eq(token.key()));
            if (token.scope().equals(TokenScope.UNLIMITED)) {
                LastOwner.keep(tx, holder);
            }
            return new TokenPayload(managed(tx, input.id()));
        });
    }

    private UUID visible(Tx tx, Caller caller, String fullPath) {
        return permitted
                .visible(tx, caller, fullPath)
                .orElseThrow(NotFoundException::new)
                .key();
    }

    private AccessToken managed(Tx tx, String id) {
        AccessToken token = tx.sql()
                .fetchOptional(ACCESS_TOKENS, ACCESS_TOKENS.ID.eq(Ids.parse(AccessToken.TYPE, id)))
                .map(AccessToken::of)
                .orElseThrow(NotFoundException::new);
        authorizer.require(tx, Permission.MANAGE_ACCESS_TOKEN, token);
        return token;
    }
}
