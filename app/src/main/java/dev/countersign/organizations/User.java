package dev.countersign.organizations;

import dev.countersign.access.Caller;
import dev.countersign.access.Role;
import dev.countersign.db.tables.records.UsersRecord;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.UUID;

/** A person in one organization. The username never changes, because stored decisions name people by it. */
public record User(UUID key, long number, String username, String name, Role organizationRole) {
    static User of(UsersRecord row) {
        return new User(
                row.getId(),
                row.getNumber(),
                row.getUsername(),
                row.getName(),
                Role.valueOf(row.getOrganizationRole()));
    }

    public String id() {
        return Ids.global("User", key);
    }

    /** The user as a caller, to ask what they may do. */
    public Caller asCaller(Tx tx) {
        return new Caller(tx.organizationId(), key, username, organizationRole, null);
    }
}
