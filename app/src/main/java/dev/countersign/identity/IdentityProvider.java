package dev.countersign.identity;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.access.oidc.Provider;
import dev.countersign.db.tables.records.IdentityProvidersRecord;
import dev.countersign.platform.Ids;
import java.net.URI;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** An issuer whose JWTs an organization accepts, when they are for one of these audiences. */
record IdentityProvider(
        UUID key,
        String name,
        String issuer,
        List<String> audiences,
        URI keysUrl,
        String usernameClaim,
        String groupsClaim,
        @Nullable LoginClient login)
        implements Resource {
    static final String TYPE = "IdentityProvider";

    static IdentityProvider of(IdentityProvidersRecord row) {
        return new IdentityProvider(
                row.getId(),
                row.getName(),
                row.getIssuer(),
                List.of(row.getAudiences()),
                URI.create(row.getKeysUrl()),
                row.getUsernameClaim(),
                row.getGroupsClaim(),
                row.getLoginClientId() == null
                        ? null
                        : new LoginClient(
                                row.getLoginClientId(),
                                row.getSealedLoginSecret(),
                                URI.create(row.getAuthorizationUrl()),
                                URI.create(row.getTokenUrl())));
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public @Nullable String loginClientId() {
        return login == null ? null : login.id();
    }

    Provider trusted() {
        return new Provider(issuer, audiences, keysUrl);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_IDENTITY_PROVIDER || permission == Permission.MANAGE_IDENTITY_PROVIDER;
    }
}
