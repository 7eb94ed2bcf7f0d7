package dev.countersign.identity;

import static dev.countersign.db.Tables.GROUP_MAPPINGS;
import static dev.countersign.db.Tables.IDENTITIES;
import static dev.countersign.db.Tables.USERS;
import static java.util.stream.Collectors.toMap;

import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.IdentitiesRecord;
import dev.countersign.organizations.CustomRoles;
import dev.countersign.organizations.MemberRole;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Namespace;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Stores mappings, and turns people's claims into memberships by them. Call it while restructuring. */
final class GroupMappings {
    private GroupMappings() {}

    static GroupMapping create(
            Tx tx, IdentityProvider provider, String claimValue, Namespace namespace, MemberRole role) {
        GroupMapping mapping = tx.sql()
                .insertInto(GROUP_MAPPINGS)
                .set(GROUP_MAPPINGS.ID, Ids.next())
                .set(GROUP_MAPPINGS.PROVIDER_ID, provider.key())
                .set(GROUP_MAPPINGS.CLAIM_VALUE, Inputs.name("claimValue", claimValue))
                .set(GROUP_MAPPINGS.NAMESPACE_ID, namespace.key())
                .set(GROUP_MAPPINGS.ROLE, role.base().name())
                .set(GROUP_MAPPINGS.CUSTOM_ROLE_ID, role.customKey())
                .onConflictDoNothing()
                .returning()
                .fetchOptional(GroupMapping::of)
                .orElseThrow(() -> RefusalException.duplicate(Inputs.quote(claimValue) + " is mapped to "
                        + namespace.fullPath() + " already. Delete that mapping to give another role."));
        changed(tx, provider, mapping, "create");
        return mapping;
    }

    static void delete(Tx tx, GroupMapping mapping) {
        tx.sql()
                .deleteFrom(GROUP_MAPPINGS)
                .where(GROUP_MAPPINGS.ID.eq(mapping.key()))
                .execute();
        changed(tx, IdentityProviders.get(tx, mapping.providerKey()), mapping, "delete");
    }

    /** Brings these people's memberships in line with the claims of their newest token. */
    static void apply(Tx tx, IdentityProvider provider, Condition identities) {
        List<GroupMapping> mappings = tx.sql()
                .fetch(GROUP_MAPPINGS, GROUP_MAPPINGS.PROVIDER_ID.eq(provider.key()))
                .map(GroupMapping::of);
        for (IdentitiesRecord identity : tx.sql()
                .fetch(
                        IDENTITIES,
                        IDENTITIES.ISSUER.eq(provider.issuer()),
                        identities,
                        IDENTITIES.USER_ID.in(DSL.select(USERS.ID).from(USERS).where(USERS.DELETED_AT.isNull())))) {
            List<String> claimed = List.of(identity.getGroups());
            Members.follow(
                    tx,
                    identity.getUserId(),
                    mappings.stream()
                            .filter(mapping -> claimed.contains(mapping.claimValue()))
                            .collect(toMap(
                                    GroupMapping::namespaceKey,
                                    GroupMapping::givenRole,
                                    BinaryOperator.maxBy(MemberRole.LEAST_FIRST))));
        }
    }

    private static void changed(Tx tx, IdentityProvider provider, GroupMapping mapping, String verb) {
        Audit.record(
                tx,
                "group_mapping." + verb,
                Namespaces.get(tx, mapping.namespaceKey()).fullPath(),
                Map.of(
                        "issuer", provider.issuer(),
                        "claimValue", mapping.claimValue(),
                        "role", CustomRoles.nameOf(tx, mapping.givenRole())));
        apply(tx, provider, DSL.val(mapping.claimValue()).eq(DSL.any(IDENTITIES.GROUPS)));
    }
}
