package dev.countersign.organizations;

import dev.countersign.access.Caller;
import dev.countersign.access.Credential;
import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.access.Role;
import dev.countersign.db.tables.records.UsersRecord;
import dev.countersign.platform.Ids;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A person or a service account in one organization. The username never changes, because stored decisions name people by it. */
public record User(
        UUID key,
        long number,
        String username,
        String name,
        Role organizationRole,
        boolean serviceAccount,
        boolean blocked,
        @Nullable Instant trustedSince)
        implements Resource {
    private static final Set<Permission> CONCERNING = Set.of(
            Permission.READ_USER,
            Permission.MANAGE_USER,
            Permission.BLOCK_USER,
            Permission.LINK_USER,
            Permission.READ_ACCESS_TOKEN,
            Permission.MANAGE_ACCESS_TOKEN,
            Permission.EXPLAIN_PERMISSION);

    static User of(UsersRecord row) {
        return new User(
                row.getId(),
                row.getNumber(),
                row.getUsername(),
                row.getName(),
                Role.valueOf(row.getOrganizationRole()),
                row.getServiceAccount(),
                row.getBlockedAt() != null,
                row.getTrustedSince());
    }

    public String id() {
        return Ids.global("User", key);
    }

    /** The user as a caller, to ask what they may do. */
    public Caller asCaller(Tx tx) {
        return Caller.read(tx, key, Credential.NONE).orElseThrow(NotFoundException::new);
    }

    /** Whether what they did at that time has been voided by a block since. */
    public boolean voids(Instant done) {
        return blocked || (trustedSince != null && done.isBefore(trustedSince));
    }

    @Override
    public UUID holderKey() {
        return key;
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return CONCERNING.contains(permission);
    }
}
