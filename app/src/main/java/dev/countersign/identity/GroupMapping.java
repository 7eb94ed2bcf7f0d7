package dev.countersign.identity;

import dev.countersign.db.tables.records.GroupMappingsRecord;
import dev.countersign.organizations.MemberRole;
import dev.countersign.platform.Ids;
import java.util.UUID;

/** Gives a role to everyone whose token has this value in its groups claim. */
record GroupMapping(UUID key, UUID providerKey, String claimValue, UUID namespaceKey, MemberRole givenRole) {
    static final String TYPE = "GroupMapping";

    static GroupMapping of(GroupMappingsRecord row) {
        return new GroupMapping(
                row.getId(),
                row.getProviderId(),
                row.getClaimValue(),
                row.getNamespaceId(),
                MemberRole.stored(row.getRole(), row.getCustomRoleId()));
    }

    public String id() {
        return Ids.global(TYPE, key);
    }
}
