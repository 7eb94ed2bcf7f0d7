package dev.countersign.organizations;

import dev.countersign.db.tables.records.MembershipsRecord;
import dev.countersign.platform.Ids;
import java.util.UUID;

/**
 * A role that a user holds on a group or project, and so on all below it.
 *
 * @param userKey the row that holds it, which may have been merged into another user
 */
public record Member(UUID key, UUID namespaceKey, UUID userKey, MemberRole heldRole, Source source) {
    /** Who keeps it up to date. */
    public enum Source {
        MANUAL,
        HOST,
        IDENTITY_PROVIDER
    }

    static Member of(MembershipsRecord row) {
        return new Member(
                row.getId(),
                row.getNamespaceId(),
                row.getUserId(),
                MemberRole.stored(row.getRole(), row.getCustomRoleId()),
                Source.valueOf(row.getSource()));
    }

    public String id() {
        return Ids.global("Member", key);
    }

    public boolean mirrored() {
        return source != Source.MANUAL;
    }
}
