package dev.countersign.access;

import static dev.countersign.db.Tables.CUSTOM_ROLES;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.PROJECTS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.db.tables.Memberships;
import dev.countersign.db.tables.NamespaceAncestors;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Reads which roles a user holds where. A role on a group is held on everything below it. */
@Component
final class Standings {
    // Aliased, because the query around these conditions may use the same tables.
    private static final Memberships HELD = MEMBERSHIPS.as("held");
    private static final NamespaceAncestors LINE = NAMESPACE_ANCESTORS.as("held_on");

    private final RoleFiles roles;

    Standings(RoleFiles roles) {
        this.roles = roles;
    }

    /** In two queries, however many there are. One that does not exist has no entry. */
    Map<UUID, Standing> of(Tx tx, Caller caller, Collection<UUID> namespaces) {
        if (namespaces.isEmpty()) {
            return Map.of();
        }
        Map<UUID, List<Explanation.Grant>> grants = memberships(tx, caller.userId(), LINE.NAMESPACE_ID.in(namespaces));
        return tx.sql()
                .select(NAMESPACES.ID, PROJECTS.ARCHIVED, DSL.field(inScope(caller, NAMESPACES.ID)))
                .from(NAMESPACES)
                .leftJoin(PROJECTS)
                .on(PROJECTS.ID.eq(NAMESPACES.ID))
                .where(NAMESPACES.ID.in(namespaces))
                .fetchMap(
                        NAMESPACES.ID,
                        row -> new Standing(
                                grants.getOrDefault(row.value1(), List.of()),
                                Boolean.TRUE.equals(row.value2()),
                                row.value3()));
    }

    /** What the user's memberships grant on the namespace or anywhere below it; with none, anywhere at all. */
    Set<Permission> somewhereIn(Tx tx, UUID user, @Nullable UUID namespace) {
        Condition where = namespace == null
                ? LINE.DEPTH.eq(0)
                : LINE.NAMESPACE_ID.eq(namespace).or(LINE.DEPTH.eq(0).and(isWithin(namespace, HELD.NAMESPACE_ID)));
        return memberships(tx, user, where).values().stream()
                .flatMap(List::stream)
                .flatMap(grant -> grant.permissions().stream())
                .collect(toSet());
    }

    /** True where one of the user's memberships grants the permission. */
    Condition grants(UUID user, Permission permission, Field<UUID> namespace) {
        List<String> builtIn =
                roles.memberRolesWith(permission).stream().map(Role::name).toList();
        Select<Record1<UUID>> custom = DSL.select(CUSTOM_ROLES.ID)
                .from(CUSTOM_ROLES)
                .where(DSL.val(permission.name()).eq(DSL.any(CUSTOM_ROLES.PERMISSIONS)));
        return DSL.exists(DSL.selectOne()
                .from(HELD)
                .join(LINE)
                .on(LINE.ANCESTOR_ID.eq(HELD.NAMESPACE_ID))
                .where(HELD.USER_ID.in(Persons.rowsOf(user)), LINE.NAMESPACE_ID.eq(namespace))
                .and(HELD.ROLE.in(builtIn).or(HELD.CUSTOM_ROLE_ID.in(custom))));
    }

    /** A token whose group has been deleted is in scope nowhere. */
    static Condition inScope(Caller caller, Field<UUID> namespace) {
        UUID confinedTo = caller.credential().scope().namespaceKey();
        return confinedTo == null ? DSL.trueCondition() : isWithin(confinedTo, namespace);
    }

    private static Condition isWithin(UUID ancestor, Field<UUID> namespace) {
        NamespaceAncestors within = NAMESPACE_ANCESTORS.as("within_scope");
        return DSL.exists(
                DSL.selectOne().from(within).where(within.ANCESTOR_ID.eq(ancestor), within.NAMESPACE_ID.eq(namespace)));
    }

    private Map<UUID, List<Explanation.Grant>> memberships(Tx tx, UUID user, Condition where) {
        return tx.sql()
                .select(LINE.NAMESPACE_ID, HELD.ROLE, CUSTOM_ROLES.NAME, CUSTOM_ROLES.PERMISSIONS, NAMESPACES.FULL_PATH)
                .from(HELD)
                .join(LINE)
                .on(LINE.ANCESTOR_ID.eq(HELD.NAMESPACE_ID))
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(HELD.NAMESPACE_ID))
                .leftJoin(CUSTOM_ROLES)
                .on(CUSTOM_ROLES.ID.eq(HELD.CUSTOM_ROLE_ID))
                .where(HELD.USER_ID.in(Persons.rowsOf(user)), where)
                .orderBy(NAMESPACES.FULL_PATH_KEY, HELD.ID)
                .fetchGroups(LINE.NAMESPACE_ID, row -> {
                    Role base = Role.valueOf(row.value2());
                    return row.value3() == null
                            ? new Explanation.Grant(base.key(), row.value5(), roles.permissions(base))
                            : new Explanation.Grant(
                                    row.value3(),
                                    row.value5(),
                                    roles.composed(base, StoredPermissions.read(row.value4())));
                });
    }
}
