package dev.countersign.identity;

import static dev.countersign.db.Tables.IDENTITY_PROVIDERS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Delegation;
import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.access.oidc.Endpoints;
import dev.countersign.access.oidc.OidcTokens;
import dev.countersign.access.oidc.Provider;
import dev.countersign.engine.Wording;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Done;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import dev.countersign.platform.secrets.SecretBox;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.MutationMapping;
import org.springframework.graphql.data.method.annotation.QueryMapping;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.security.core.AuthenticationException;
import org.springframework.stereotype.Controller;

@Controller
class IdentityProviderController {
    private static final int MAX_AUDIENCES = 20;
    private static final int LONGEST_SECRET = 2000;

    record CreateInput(
            String name, String issuer, String audience, String token, String usernameClaim, String groupsClaim) {}

    record UpdateInput(
            String id,
            @Nullable String name,
            @Nullable List<String> audiences,
            @Nullable String token,
            @Nullable String usernameClaim,
            @Nullable String groupsClaim,
            @Nullable String loginClientId,
            @Nullable String loginClientSecret) {}

    record DeleteInput(String id) {}

    record ProviderPayload(IdentityProvider identityProvider) {}

    private final Transactions transactions;
    private final Authorizer authorizer;
    private final Delegation delegation;
    private final OidcTokens tokens;
    private final Pages pages;
    private final SecretBox secrets;
    private final PageAddresses addresses;

    IdentityProviderController(
            Transactions transactions,
            Authorizer authorizer,
            Delegation delegation,
            OidcTokens tokens,
            Pages pages,
            SecretBox secrets,
            PageAddresses addresses) {
        this.secrets = secrets;
        this.addresses = addresses;
        this.delegation = delegation;
        this.transactions = transactions;
        this.authorizer = authorizer;
        this.tokens = tokens;
        this.pages = pages;
    }

    @QueryMapping
    @Nullable
    PageConnection<IdentityProvider> identityProviders(@Arguments PageRequest page, @ContextValue Caller caller) {
        if (!authorizer.can(caller, Permission.READ_IDENTITY_PROVIDER)) {
            return null;
        }
        return pages.query(
                caller,
                page,
                IDENTITY_PROVIDERS.ID,
                tx -> tx.sql().selectFrom(IDENTITY_PROVIDERS).where(),
                IdentityProvider::of);
    }

    @MutationMapping
    ProviderPayload identityProviderCreate(@Argument CreateInput input, @ContextValue Caller caller) {
        requireMayManage(caller);
        String issuer = Inputs.name("issuer", input.issuer());
        IdentityProvider provider = new IdentityProvider(
                Ids.next(),
                Inputs.name("name", input.name()),
                issuer,
                audiences(List.of(input.audience())),
                tokens.discover(issuer).keys(),
                Inputs.name("usernameClaim", input.usernameClaim()),
                Inputs.name("groupsClaim", input.groupsClaim()),
                null);
        prove(caller, provider, List.of(), input.token());
        return new ProviderPayload(
                transactions.restructure(caller, tx -> IdentityProviders.save(tx, provider, "create")));
    }

    @MutationMapping
    ProviderPayload identityProviderUpdate(@Argument UpdateInput input, @ContextValue Caller caller) {
        requireMayManage(caller);
        UUID key = Ids.parse(IdentityProvider.TYPE, input.id());
        IdentityProvider old = transactions.read(caller, tx -> IdentityProviders.get(tx, key));
        List<String> audiences = audiences(requireNonNullElse(input.audiences(), old.audiences()));
        Endpoints endpoints = tokens.discover(old.issuer());
        IdentityProvider provider = new IdentityProvider(
                key,
                Inputs.name("name", requireNonNullElse(input.name(), old.name())),
                old.issuer(),
                audiences,
                endpoints.keys(),
                Inputs.name("usernameClaim", requireNonNullElse(input.usernameClaim(), old.usernameClaim())),
                Inputs.name("groupsClaim", requireNonNullElse(input.groupsClaim(), old.groupsClaim())),
                login(input, old.login(), audiences, endpoints));
        prove(caller, provider, old.audiences(), requireNonNullElse(input.token(), ""));
        return new ProviderPayload(transactions.restructure(caller, tx -> {
            if (!IdentityProviders.get(tx, key).equals(old)) {
                throw RefusalException.conflict(
                        "Someone else has just changed this provider. Look at it, and try again.");
            }
            return IdentityProviders.save(tx, provider, "update");
        }));
    }

    @MutationMapping
    Done identityProviderDelete(@Argument DeleteInput input, @ContextValue Caller caller) {
        requireMayManage(caller);
        transactions.restructureAndForget(
                caller,
                tx -> IdentityProviders.delete(
                        tx, IdentityProviders.get(tx, Ids.parse(IdentityProvider.TYPE, input.id()))));
        return new Done();
    }

    @SchemaMapping
    String loginCallbackUrl(IdentityProvider provider, @ContextValue Caller caller) {
        return transactions.read(caller, addresses::loginCallback).toString();
    }

    private @Nullable LoginClient login(
            UpdateInput input, @Nullable LoginClient old, List<String> audiences, Endpoints endpoints) {
        String id = requireNonNullElse(input.loginClientId(), old == null ? "" : old.id())
                .strip();
        String secret = input.loginClientSecret();
        if (id.isEmpty() && secret == null) {
            return null;
        }
        if (!audiences.contains(id)) {
            throw RefusalException.invalid(
                    "loginClientId must be one of the audiences: " + Wording.anyOf(audiences) + ".");
        }
        if (secret == null) {
            return LoginClient.at(endpoints, id, old != null && old.id().equals(id) ? old.sealedSecret() : null);
        }
        return LoginClient.at(
                endpoints,
                id,
                secret.isBlank()
                        ? null
                        : secrets.seal(Inputs.text("loginClientSecret", secret.strip(), LONGEST_SECRET)));
    }

    /** Whoever says which tokens are good, and what their claims mean, can get any role. */
    private void requireMayManage(Caller caller) {
        authorizer.require(caller, Permission.MANAGE_IDENTITY_PROVIDER);
        transactions.writeAndForget(caller, tx -> delegation.requireMayGive(tx, Role.ORGANIZATION_OWNER));
    }

    /** Or one organization could take another's issuer and audience, or find out that they are in use. */
    private void prove(Caller caller, IdentityProvider provider, List<String> provedBefore, String token) {
        for (String audience : provider.audiences()) {
            if (!provedBefore.contains(audience)) {
                try {
                    tokens.verify(
                            caller.organizationId(),
                            new Provider(provider.issuer(), List.of(audience), provider.keysUrl()),
                            token.strip());
                } catch (AuthenticationException e) {
                    throw RefusalException.invalid("token must be a JWT of this issuer for the audience "
                            + Inputs.quote(audience) + ", to show that it is yours. " + e.getMessage());
                }
            }
        }
    }

    private static List<String> audiences(List<String> given) {
        if (given.isEmpty() || given.size() > MAX_AUDIENCES) {
            throw RefusalException.invalid("audiences must list 1 to " + MAX_AUDIENCES + ".");
        }
        return given.stream()
                .map(audience -> Inputs.name("An audience", audience))
                .distinct()
                .toList();
    }
}
