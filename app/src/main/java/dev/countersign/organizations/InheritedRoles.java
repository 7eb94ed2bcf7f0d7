package dev.countersign.organizations;

import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;

import dev.countersign.access.Role;
import dev.countersign.access.RoleHolders;
import dev.countersign.db.tables.Memberships;
import dev.countersign.db.tables.NamespaceAncestors;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** A role on a group is held on everything below it. */
@Component
class InheritedRoles implements RoleHolders {
    // Aliased, because the query around this condition may use the same tables.
    private static final Memberships HELD = MEMBERSHIPS.as("held");
    private static final NamespaceAncestors HELD_ON = NAMESPACE_ANCESTORS.as("held_on");

    @Override
    public Condition holds(UUID userId, Set<Role> roles, Field<UUID> namespaceId) {
        return DSL.exists(DSL.selectOne()
                .from(HELD)
                .join(HELD_ON)
                .on(HELD_ON.ANCESTOR_ID.eq(HELD.NAMESPACE_ID))
                .where(HELD.USER_ID.eq(userId), HELD_ON.NAMESPACE_ID.eq(namespaceId))
                .and(HELD.ROLE.in(roles.stream().map(Role::name).sorted().toList())));
    }
}
