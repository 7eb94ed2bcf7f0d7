package dev.countersign.organizations;

import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.access.StoredPermissions;
import dev.countersign.db.tables.records.CustomRolesRecord;
import java.util.Set;
import java.util.UUID;

/**
 * A role that an organization has composed. Its base never changes, since policies count its holders as having that role.
 *
 * @param number what a policy's {@code role_approvers} calls it
 * @param added what it grants beyond its base
 */
record CustomRole(UUID key, long number, String name, String description, Role base, Set<Permission> added) {
    static CustomRole of(CustomRolesRecord row) {
        return new CustomRole(
                row.getId(),
                row.getNumber(),
                row.getName(),
                row.getDescription(),
                Role.valueOf(row.getBaseRole()),
                StoredPermissions.read(row.getPermissions()));
    }
}
