package dev.countersign.organizations;

import static java.util.stream.Collectors.joining;

import dev.countersign.access.Delegation;
import dev.countersign.access.Role;
import dev.countersign.access.RoleFiles;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Reads the role that a caller wants to give, and refuses one that may do more than they may. */
@Component
public final class GivenRoles {
    private final RoleFiles files;
    private final Delegation delegation;

    GivenRoles(RoleFiles files, Delegation delegation) {
        this.files = files;
        this.delegation = delegation;
    }

    public MemberRole named(Tx tx, Namespace namespace, String name) {
        MemberRole role = Role.named(name)
                .filter(Role.MEMBER_ROLES::contains)
                .map(MemberRole::of)
                .or(() -> CustomRoles.find(tx, name).map(custom -> new MemberRole(custom.base(), custom.key())))
                .orElseThrow(() -> RefusalException.invalid("There is no role " + Inputs.quote(name) + ". Use one of: "
                        + Role.MEMBER_ROLES.stream().map(Role::key).collect(joining(", "))
                        + ", or a custom role's name."));
        requireMayGiveOrTake(tx, namespace.key(), role);
        CustomRoles.numbers(tx, List.of(role))
                .values()
                .forEach(number -> tx.publish(new PersonEvents.GivingCustomRole(tx, namespace, number)));
        return role;
    }

    public void requireMayGiveOrTake(Tx tx, UUID namespaceKey, MemberRole role) {
        CustomRole custom = CustomRoles.custom(tx, List.of(role)).get(role.customKey());
        delegation.requireMayGive(
                tx,
                custom == null ? role.base().key() : custom.name(),
                files.composed(role.base(), custom == null ? Set.of() : custom.added()),
                namespaceKey);
    }
}
