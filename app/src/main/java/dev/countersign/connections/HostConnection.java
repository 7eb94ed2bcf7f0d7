package dev.countersign.connections;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.db.tables.records.HostConnectionsRecord;
import dev.countersign.hosts.HostKind;
import dev.countersign.platform.Ids;
import java.net.URI;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One organization's credential for one Git host.
 *
 * @param appId the GitHub App whose private key stands in the token's place
 * @param accountId the host's id for the account that we act as
 * @param released whether we only take back what we have done on the host
 */
public record HostConnection(
        UUID organizationKey,
        UUID key,
        HostKind kind,
        String name,
        URI baseUrl,
        @Nullable String appId,
        String accountId,
        String sealedToken,
        String sealedWebhookSecret,
        @Nullable String oauthClientId,
        @Nullable String sealedOauthClientSecret,
        HostSettings settings,
        boolean released)
        implements Resource {
    public static final String TYPE = "HostConnection";

    private static final String AUDIENCE_PREFIX = "countersign:";

    static HostConnection of(HostConnectionsRecord row) {
        return new HostConnection(
                row.getOrganizationId(),
                row.getId(),
                HostKind.valueOf(row.getKind()),
                row.getName(),
                URI.create(row.getBaseUrl()),
                row.getAppId(),
                row.getAccountId(),
                row.getSealedToken(),
                row.getSealedWebhookSecret(),
                row.getOauthClientId(),
                row.getSealedOauthClientSecret(),
                HostSettings.of(row),
                row.getReleasedAt() != null);
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    /** What the OIDC token of a job on this host has to be issued for. */
    public String ciAudience() {
        return AUDIENCE_PREFIX + key;
    }

    /** The connection that an audience names, if it is of that form. */
    public static Optional<UUID> ofCiAudience(String audience) {
        return audience.startsWith(AUDIENCE_PREFIX)
                ? Ids.uuid(audience.substring(AUDIENCE_PREFIX.length()))
                : Optional.empty();
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_HOST_CONNECTION || permission == Permission.MANAGE_HOST_CONNECTION;
    }
}
