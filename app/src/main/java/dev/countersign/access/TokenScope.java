package dev.countersign.access;

import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * How far a token reaches. It only ever narrows what its holder's roles grant.
 *
 * @param permissions null for all of them
 * @param namespaceKey the group or project that it is confined to; null for none
 */
public record TokenScope(
        @Nullable Set<Permission> permissions, @Nullable UUID namespaceKey) {
    public static final TokenScope UNLIMITED = new TokenScope(null, null);

    /** A confined token can still find out who it is, and read the names on what it sees. */
    private static final Set<Permission> NOT_CONFINED = Set.of(
            Permission.READ_ORGANIZATION, Permission.READ_USER, Permission.READ_ROLE, Permission.EXPLAIN_PERMISSION);

    boolean lists(Permission permission) {
        return permissions == null || permissions.contains(permission);
    }

    /** Whether it can use the permission outside any group or project. */
    boolean reachesOrganization(Permission permission) {
        return namespaceKey == null || NOT_CONFINED.contains(permission);
    }
}
