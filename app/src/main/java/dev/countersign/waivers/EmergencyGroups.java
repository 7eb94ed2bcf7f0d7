package dev.countersign.waivers;

import static dev.countersign.db.Tables.EMERGENCY_GROUPS;
import static dev.countersign.db.Tables.MEMBERSHIPS;

import dev.countersign.access.EmergencyMembers;
import dev.countersign.access.Persons;
import dev.countersign.audit.Audit;
import dev.countersign.organizations.Group;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Keeps whose members may waive in an emergency. A group that is named at one place covers the links there and below. */
@Component
class EmergencyGroups implements EmergencyMembers {
    /** Direct members only, as for a policy's approvers. */
    @Override
    public boolean includes(Tx tx, UUID namespace, UUID person) {
        return tx.sql()
                .fetchExists(DSL.selectOne()
                        .from(EMERGENCY_GROUPS)
                        .join(MEMBERSHIPS)
                        .on(MEMBERSHIPS.NAMESPACE_ID.eq(EMERGENCY_GROUPS.GROUP_ID))
                        .where(
                                EMERGENCY_GROUPS.NAMESPACE_ID.in(Namespaces.andAbove(namespace)),
                                MEMBERSHIPS.USER_ID.in(Persons.rowsOf(person))));
    }

    static Optional<Group> of(Tx tx, Namespace namespace) {
        return tx.sql()
                .fetchOptional(EMERGENCY_GROUPS, EMERGENCY_GROUPS.NAMESPACE_ID.eq(namespace.key()))
                .map(row -> Namespaces.group(tx, row.getGroupId()));
    }

    /** Null for none. Waivers that have been taken run to their end. */
    static void assign(Tx tx, Namespace namespace, @Nullable Group group) {
        if (of(tx, namespace).equals(Optional.ofNullable(group))) {
            return;
        }
        tx.sql()
                .deleteFrom(EMERGENCY_GROUPS)
                .where(EMERGENCY_GROUPS.NAMESPACE_ID.eq(namespace.key()))
                .execute();
        if (group != null) {
            tx.sql()
                    .insertInto(EMERGENCY_GROUPS, EMERGENCY_GROUPS.NAMESPACE_ID, EMERGENCY_GROUPS.GROUP_ID)
                    .values(namespace.key(), group.key())
                    .execute();
        }
        Audit.record(
                tx,
                "emergency_group.assign",
                namespace.fullPath(),
                Map.of("group", group == null ? "" : group.fullPath()));
    }
}
