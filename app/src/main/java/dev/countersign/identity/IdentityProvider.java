package dev.countersign.identity;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.access.oidc.Provider;
import dev.countersign.db.tables.records.IdentityProvidersRecord;
import dev.countersign.platform.Ids;
import java.net.URI;
import java.util.List;
import java.util.UUID;

/** An issuer whose JWTs an organization accepts, when they are for one of these audiences. */
record IdentityProvider(
        UUID key,
        String name,
        String issuer,
        List<String> audiences,
        URI keysUrl,
        String usernameClaim,
        String groupsClaim)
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
                row.getGroupsClaim());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    Provider trusted() {
        return new Provider(issuer, audiences, keysUrl);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_IDENTITY_PROVIDER || permission == Permission.MANAGE_IDENTITY_PROVIDER;
    }
}
