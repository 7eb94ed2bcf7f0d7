package dev.countersign.organizations;

import dev.countersign.access.Role;
import dev.countersign.db.tables.records.MembershipsRecord;
import dev.countersign.platform.Ids;
import java.util.UUID;

/**
 * A role that a user holds on a group or project, and so on all below it.
 *
 * @param mirrored whether it comes from a Git host and follows it
 */
public record Member(UUID key, UUID namespaceKey, UUID userKey, Role heldRole, boolean mirrored) {
    static Member of(MembershipsRecord row) {
        return new Member(
                row.getId(), row.getNamespaceId(), row.getUserId(), Role.valueOf(row.getRole()), row.getMirrored());
    }

    public String id() {
        return Ids.global("Member", key);
    }

    public String role() {
        return heldRole.key();
    }
}
