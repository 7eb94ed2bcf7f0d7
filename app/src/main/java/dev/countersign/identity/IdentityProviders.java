package dev.countersign.identity;

import static dev.countersign.db.Tables.IDENTITY_PROVIDERS;
import static dev.countersign.db.Tables.ISSUER_DIRECTORY;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.oidc.Addressee;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.IdentityProvidersRecord;
import dev.countersign.organizations.LastOwner;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;

/** Stores identity providers. */
final class IdentityProviders {
    private IdentityProviders() {}

    /**
     * A credential belongs to one organization. Of several that a token is addressed to, it is the one whose client asked for
     * it, or else the first to register, so that nobody takes another's logins by claiming an audience that they share.
     */
    static Optional<UUID> organizationOf(DSLContext sql, Addressee addressee) {
        return sql.selectFrom(ISSUER_DIRECTORY)
                .where(
                        ISSUER_DIRECTORY.ISSUER.eq(addressee.issuer()),
                        ISSUER_DIRECTORY.AUDIENCE.in(addressee.audiences()))
                .orderBy(
                        DSL.field(ISSUER_DIRECTORY.AUDIENCE.isNotDistinctFrom(addressee.client()))
                                .desc(),
                        ISSUER_DIRECTORY.CLAIMED_AT)
                .limit(1)
                .fetchOptional(ISSUER_DIRECTORY.ORGANIZATION_ID);
    }

    static Optional<IdentityProvider> ofIssuer(Tx tx, String issuer) {
        return tx.sql()
                .fetchOptional(IDENTITY_PROVIDERS, IDENTITY_PROVIDERS.ISSUER.eq(issuer))
                .map(IdentityProvider::of);
    }

    static IdentityProvider get(Tx tx, UUID key) {
        return tx.sql()
                .fetchOptional(IDENTITY_PROVIDERS, IDENTITY_PROVIDERS.ID.eq(key))
                .map(IdentityProvider::of)
                .orElseThrow(NotFoundException::new);
    }

    static IdentityProvider save(Tx tx, IdentityProvider provider, String verb) {
        if (ofIssuer(tx, provider.issuer())
                .filter(other -> !other.key().equals(provider.key()))
                .isPresent()) {
            throw RefusalException.duplicate(
                    provider.issuer() + " is registered already. Use identityProviderUpdate to add an audience.");
        }
        IdentityProvidersRecord row = new IdentityProvidersRecord();
        row.setId(provider.key());
        row.setName(provider.name());
        row.setIssuer(provider.issuer());
        row.setAudiences(provider.audiences().toArray(String[]::new));
        row.setKeysUrl(provider.keysUrl().toString());
        row.setUsernameClaim(provider.usernameClaim());
        row.setGroupsClaim(provider.groupsClaim());
        Optional<LoginClient> login = Optional.ofNullable(provider.login());
        row.setLoginClientId(provider.loginClientId());
        row.setSealedLoginSecret(login.map(LoginClient::sealedSecret).orElse(null));
        row.setAuthorizationUrl(
                login.map(client -> client.authorizationUrl().toString()).orElse(null));
        row.setTokenUrl(login.map(client -> client.tokenUrl().toString()).orElse(null));
        tx.sql()
                .insertInto(IDENTITY_PROVIDERS)
                .set(row)
                .onConflict(IDENTITY_PROVIDERS.ORGANIZATION_ID, IDENTITY_PROVIDERS.ID)
                .doUpdate()
                .set(row)
                .execute();
        release(tx, provider, provider.audiences());
        provider.audiences().forEach(audience -> claim(tx, provider, audience));
        audit(tx, provider, verb);
        return provider;
    }

    /** Its users stay, and lose the memberships that it gave them. */
    static void delete(Tx tx, IdentityProvider provider) {
        tx.sql()
                .deleteFrom(IDENTITY_PROVIDERS)
                .where(IDENTITY_PROVIDERS.ID.eq(provider.key()))
                .execute();
        release(tx, provider, List.of());
        GroupMappings.apply(tx, provider, DSL.noCondition());
        LastOwner.keep(tx);
        audit(tx, provider, "delete");
    }

    private static void claim(Tx tx, IdentityProvider provider, String audience) {
        tx.sql()
                .insertInto(
                        ISSUER_DIRECTORY,
                        ISSUER_DIRECTORY.ISSUER,
                        ISSUER_DIRECTORY.AUDIENCE,
                        ISSUER_DIRECTORY.ORGANIZATION_ID,
                        ISSUER_DIRECTORY.CLAIMED_AT)
                .values(provider.issuer(), audience, tx.organizationId(), tx.now())
                .onConflictDoNothing()
                .execute();
        if (!tx.sql()
                .fetchExists(
                        ISSUER_DIRECTORY,
                        ISSUER_DIRECTORY.ISSUER.eq(provider.issuer()),
                        ISSUER_DIRECTORY.AUDIENCE.eq(audience),
                        ISSUER_DIRECTORY.ORGANIZATION_ID.eq(tx.organizationId()))) {
            throw RefusalException.duplicate("The audience " + Inputs.quote(audience)
                    + " of this issuer is in use on this server. Give this organization an audience of its own.");
        }
    }

    private static void release(Tx tx, IdentityProvider provider, List<String> kept) {
        tx.sql()
                .deleteFrom(ISSUER_DIRECTORY)
                .where(
                        ISSUER_DIRECTORY.ORGANIZATION_ID.eq(tx.organizationId()),
                        ISSUER_DIRECTORY.ISSUER.eq(provider.issuer()),
                        ISSUER_DIRECTORY.AUDIENCE.notIn(kept))
                .execute();
    }

    private static void audit(Tx tx, IdentityProvider provider, String verb) {
        Audit.record(
                tx,
                "identity_provider." + verb,
                provider.issuer(),
                Map.of(
                        "name",
                        provider.name(),
                        "audiences",
                        provider.audiences(),
                        "keysUrl",
                        provider.keysUrl().toString(),
                        "usernameClaim",
                        provider.usernameClaim(),
                        "groupsClaim",
                        provider.groupsClaim(),
                        "loginClientId",
                        requireNonNullElse(provider.loginClientId(), "")));
    }
}
