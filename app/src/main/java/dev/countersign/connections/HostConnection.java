package dev.countersign.connections;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.db.tables.records.HostConnectionsRecord;
import dev.countersign.hosts.HostKind;
import dev.countersign.platform.Ids;
import java.net.URI;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * One organization's credential for one Git host.
 *
 * @param accountId the host's id for the account that we act as
 */
public record HostConnection(
        UUID key,
        HostKind kind,
        String name,
        URI baseUrl,
        String accountId,
        String sealedToken,
        String sealedWebhookSecret,
        @Nullable String oauthClientId,
        @Nullable String sealedOauthClientSecret)
        implements Resource {
    public static final String TYPE = "HostConnection";

    static HostConnection of(HostConnectionsRecord row) {
        return new HostConnection(
                row.getId(),
                HostKind.valueOf(row.getKind()),
                row.getName(),
                URI.create(row.getBaseUrl()),
                row.getAccountId(),
                row.getSealedToken(),
                row.getSealedWebhookSecret(),
                row.getOauthClientId(),
                row.getSealedOauthClientSecret());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_HOST_CONNECTION || permission == Permission.MANAGE_HOST_CONNECTION;
    }
}
