package dev.countersign.access;

import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;

/** Who holds which role on groups and projects. */
public interface RoleHolders {
    /** True where the user holds one of the roles on the namespace, directly or through an ancestor. */
    Condition holds(UUID userId, Set<Role> roles, Field<UUID> namespaceId);
}
