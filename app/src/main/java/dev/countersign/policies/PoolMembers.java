package dev.countersign.policies;

import static dev.countersign.db.Tables.CUSTOM_ROLES;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Role;
import dev.countersign.db.tables.Memberships;
import dev.countersign.db.tables.NamespaceAncestors;
import dev.countersign.engine.Reference;
import dev.countersign.engine.gitlab.ApproverPool;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.Table;
import org.jooq.impl.DSL;

/** Who is in a pool of approvers, in SQL, since one change of a group's members can bear on thousands of projects. */
record PoolMembers(UUID policy, ApproverPool pool, Select<Record1<UUID>> projects) {
    /** Those who are in it through a group, which holds for every project alike. */
    Set<UUID> throughGroups(Tx tx, Condition persons) {
        if (pool.groups().isEmpty()) {
            return Set.of();
        }
        return tx.sql()
                .selectDistinct(USERS.PERSON_ID)
                .from(MEMBERSHIPS)
                .join(NAMESPACES)
                .on(NAMESPACES.ID.eq(MEMBERSHIPS.NAMESPACE_ID))
                .join(USERS)
                .on(USERS.ID.eq(MEMBERSHIPS.USER_ID))
                .where(NAMESPACES.KIND.eq(Reference.Kind.GROUP.name()), NAMESPACES.NUMBER.in(pool.groups()))
                .and(mayApprove())
                .and(persons)
                .fetchSet(USERS.PERSON_ID);
    }

    /** For each of these persons, on how many projects they are in it by name or by role. */
    Map<UUID, Integer> onProjects(Tx tx, Condition persons) {
        if (pool.users().isEmpty()
                && pool.roles().isEmpty()
                && pool.customRoles().isEmpty()) {
            return Map.of();
        }
        Field<Integer> count = DSL.countDistinct(NAMESPACE_ANCESTORS.NAMESPACE_ID);
        return tx.sql()
                .select(USERS.PERSON_ID, count)
                .from(members())
                .where(qualifies(), persons, NAMESPACE_ANCESTORS.NAMESPACE_ID.in(bound()))
                .groupBy(USERS.PERSON_ID)
                .fetchMap(USERS.PERSON_ID, count);
    }

    /** By path, the projects on which it has fewer people than have to approve, with how many it has. */
    Map<String, Integer> tooSmallOn(Tx tx) {
        Set<UUID> everywhere = throughGroups(tx, DSL.noCondition());
        if (everywhere.size() >= pool.required()) {
            return Map.of();
        }
        Field<Integer> size = DSL.field(DSL.select(DSL.countDistinct(USERS.PERSON_ID))
                        .from(members())
                        .where(
                                qualifies(),
                                NAMESPACE_ANCESTORS.NAMESPACE_ID.eq(NAMESPACES.ID),
                                USERS.PERSON_ID.notIn(everywhere)))
                .plus(everywhere.size());
        Map<String, Integer> sizes = new TreeMap<>(tx.sql()
                .select(NAMESPACES.FULL_PATH, size)
                .from(NAMESPACES)
                .where(NAMESPACES.ID.in(bound()))
                .fetchMap(row -> row.value1(), row -> row.value2()));
        sizes.values().removeIf(people -> people >= pool.required());
        return sizes;
    }

    private Select<Record1<UUID>> bound() {
        return DSL.select(POLICY_PROJECT_LINKS.PROJECT_ID)
                .from(POLICY_PROJECT_LINKS)
                .where(POLICY_PROJECT_LINKS.POLICY_ID.eq(policy), POLICY_PROJECT_LINKS.PROJECT_ID.in(projects));
    }

    private static Table<?> members() {
        return MEMBERSHIPS
                .join(USERS)
                .on(USERS.ID.eq(MEMBERSHIPS.USER_ID))
                .join(NAMESPACE_ANCESTORS)
                .on(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(MEMBERSHIPS.NAMESPACE_ID));
    }

    private Condition qualifies() {
        var named = USERS.as("named");
        return mayApprove()
                .and(DSL.or(
                        USERS.PERSON_ID.in(
                                DSL.select(named.PERSON_ID).from(named).where(named.NUMBER.in(pool.users()))),
                        MEMBERSHIPS.CUSTOM_ROLE_ID.in(DSL.select(CUSTOM_ROLES.ID)
                                .from(CUSTOM_ROLES)
                                .where(CUSTOM_ROLES.NUMBER.in(pool.customRoles()))),
                        DSL.or(pool.roles().stream()
                                .map(Role::valueOf)
                                .map(PoolMembers::isHighest)
                                .toList())));
    }

    private static Condition isHighest(Role role) {
        Memberships other = MEMBERSHIPS.as("other");
        NamespaceAncestors line = NAMESPACE_ANCESTORS.as("other_line");
        var holder = USERS.as("other_holder");
        List<String> higher = Role.MEMBER_ROLES.stream()
                .filter(each -> each.compareTo(role) > 0)
                .map(Role::name)
                .toList();
        return MEMBERSHIPS
                .ROLE
                .eq(role.name())
                .andNotExists(DSL.selectOne()
                        .from(other)
                        .join(holder)
                        .on(holder.ID.eq(other.USER_ID))
                        .join(line)
                        .on(line.ANCESTOR_ID.eq(other.NAMESPACE_ID))
                        .where(holder.PERSON_ID.eq(USERS.PERSON_ID), other.ROLE.in(higher))
                        .and(line.NAMESPACE_ID.eq(NAMESPACE_ANCESTORS.NAMESPACE_ID)));
    }

    private static Condition mayApprove() {
        return USERS.BLOCKED_AT.isNull().and(USERS.SERVICE_ACCOUNT.isFalse()).and(USERS.NAMESAKE_ID.isNull());
    }
}
