package dev.countersign.organizations;

import static dev.countersign.db.Tables.CUSTOM_ROLES;
import static dev.countersign.db.Tables.GROUP_MAPPINGS;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.access.Permission;
import dev.countersign.access.Role;
import dev.countersign.access.StoredPermissions;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.CustomRolesRecord;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Stores custom roles. */
public final class CustomRoles {
    private static final String NUMBER_KIND = "CUSTOM_ROLE";

    private CustomRoles() {}

    static List<CustomRole> all(Tx tx, Condition which) {
        return tx.sql()
                .selectFrom(CUSTOM_ROLES)
                .where(which)
                .orderBy(CUSTOM_ROLES.NUMBER)
                .fetch(CustomRole::of);
    }

    static Optional<CustomRole> find(Tx tx, String name) {
        return all(tx, CUSTOM_ROLES.NAME_KEY.eq(DSL.lower(name.strip()))).stream()
                .findFirst();
    }

    /** The number of each of these that is a custom role. */
    public static Map<UUID, Long> numbers(Tx tx, Collection<MemberRole> roles) {
        return custom(tx, roles).values().stream().collect(toMap(CustomRole::key, CustomRole::number));
    }

    /** For a batch loader: their names, in the same order. */
    public static List<String> names(Tx tx, List<MemberRole> roles) {
        Map<UUID, CustomRole> custom = custom(tx, roles);
        return roles.stream()
                .map(role -> role.customKey() == null
                        ? role.base().key()
                        : requireNonNull(custom.get(role.customKey())).name())
                .toList();
    }

    public static String nameOf(Tx tx, MemberRole role) {
        return names(tx, List.of(role)).get(0);
    }

    static Map<UUID, CustomRole> custom(Tx tx, Collection<MemberRole> roles) {
        Set<UUID> keys = roles.stream()
                .map(MemberRole::customKey)
                .filter(Objects::nonNull)
                .collect(toSet());
        Map<UUID, CustomRole> found = new HashMap<>();
        if (!keys.isEmpty()) {
            all(tx, CUSTOM_ROLES.ID.in(keys)).forEach(role -> found.put(role.key(), role));
        }
        return found;
    }

    static long nextNumber(Tx tx, @Nullable Integer chosen) {
        if (chosen == null) {
            return Numbers.next(tx, NUMBER_KIND);
        }
        if (tx.sql().fetchExists(CUSTOM_ROLES, CUSTOM_ROLES.NUMBER.eq(chosen.longValue()))) {
            throw RefusalException.duplicate("Another custom role has the number " + chosen + ".");
        }
        return Numbers.reserve(tx, NUMBER_KIND, chosen);
    }

    static void save(Tx tx, CustomRole role, String verb) {
        boolean taken = Role.named(role.name()).isPresent()
                || find(tx, role.name())
                        .filter(other -> !other.key().equals(role.key()))
                        .isPresent();
        if (taken) {
            throw RefusalException.duplicate("There is a role named " + Inputs.quote(role.name()) + " already.");
        }
        CustomRolesRecord row = new CustomRolesRecord();
        row.setId(role.key());
        row.setNumber(role.number());
        row.setName(role.name());
        row.setDescription(role.description());
        row.setBaseRole(role.base().name());
        row.setPermissions(StoredPermissions.write(role.added()));
        tx.sql()
                .insertInto(CUSTOM_ROLES)
                .set(row)
                .onConflict(CUSTOM_ROLES.ORGANIZATION_ID, CUSTOM_ROLES.ID)
                .doUpdate()
                .set(row)
                .execute();
        audit(tx, role, verb);
    }

    static void delete(Tx tx, CustomRole role) {
        if (tx.sql().fetchExists(MEMBERSHIPS, MEMBERSHIPS.CUSTOM_ROLE_ID.eq(role.key()))
                || tx.sql().fetchExists(GROUP_MAPPINGS, GROUP_MAPPINGS.CUSTOM_ROLE_ID.eq(role.key()))) {
            throw RefusalException.conflict("Some member or group mapping still has the role "
                    + Inputs.quote(role.name()) + ". Give them another first.");
        }
        tx.sql().deleteFrom(CUSTOM_ROLES).where(CUSTOM_ROLES.ID.eq(role.key())).execute();
        audit(tx, role, "delete");
    }

    private static void audit(Tx tx, CustomRole role, String verb) {
        Audit.record(
                tx,
                "custom_role." + verb,
                role.name(),
                Map.of(
                        "number", role.number(),
                        "baseRole", role.base().key(),
                        "permissions",
                                role.added().stream()
                                        .sorted()
                                        .map(Permission::key)
                                        .toList()));
    }
}
