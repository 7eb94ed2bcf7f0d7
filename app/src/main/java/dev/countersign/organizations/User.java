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
        @Nullable UUID namesakeKey)
        implements Resource {
    public static final String BLOCKED = "is blocked";

    /** Why someone with a namesake does not count as an approver. */
    public static final String NAMESAKE = "first logged in under another user's name, and may be that person";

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
                row.getNamesakeId());
    }

    public String id() {
        return Ids.global("User", key);
    }

    /** Why they can neither approve nor bypass, as a phrase. */
    public @Nullable String barredBecause() {
        if (blocked) {
            return BLOCKED;
        }
        if (serviceAccount) {
            return "is a service account";
        }
        return namesakeKey == null ? null : NAMESAKE;
    }

    /** The user as a caller, to ask what they may do. */
    public Caller asCaller(Tx tx) {
        return Caller.read(tx, key, Credential.NONE).orElseThrow(NotFoundException::new);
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
