package dev.countersign.access;

import static java.util.stream.Collectors.joining;

import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Nobody hands on more than they hold: not in a role, and not in a token. */
@Component
public final class Delegation {
    private final RoleFiles roles;
    private final Standings standings;
    private final Rules rules;

    Delegation(RoleFiles roles, Standings standings, Rules rules) {
        this.roles = roles;
        this.standings = standings;
        this.rules = rules;
    }

    /** For a role that is held throughout the organization. */
    public void requireMayGive(Tx tx, Role role) {
        requireMayGive(tx, role.key(), roles.permissions(role), null);
    }

    /**
     * Giving a role, or taking it away, takes all that it grants. That an archived project or a policy's lock prevents
     * some of it for now does not matter: it prevents the same for the one who gets it.
     *
     * @param namespaceKey null for everywhere
     */
    public void requireMayGive(Tx tx, String role, Set<Permission> permissions, @Nullable UUID namespaceKey) {
        Caller caller = Caller.of(tx).orElseThrow(NotFoundException::new);
        TokenScope scope = caller.credential().scope();
        Standing standing = namespaceKey == null
                ? null
                : standings.of(tx, caller, List.of(namespaceKey)).getOrDefault(namespaceKey, Standing.NOWHERE);
        Set<Permission> held = new HashSet<>();
        rules.rolesOf(caller, standing).forEach(grant -> held.addAll(grant.permissions()));
        held.removeIf(permission -> !permission.isPrivate()
                && !(scope.lists(permission)
                        && (standing == null ? scope.reachesOrganization(permission) : standing.inScope())));
        String lacking = missing(permissions, held);
        if (!lacking.isEmpty()) {
            throw RefusalException.notAllowed(
                    "This takes all that the role " + role + " may do, and you lack " + lacking + ".");
        }
    }

    /** The scope for a token that the transaction's caller issues. What is not asked for is as in their own credential. */
    public TokenScope narrow(Tx tx, Caller holder, TokenScope asked) {
        TokenScope own =
                Caller.of(tx).map(caller -> caller.credential().scope()).orElse(TokenScope.UNLIMITED);
        UUID namespace = asked.namespaceKey() == null ? own.namespaceKey() : asked.namespaceKey();
        Set<Permission> permissions = asked.permissions();
        if (permissions == null) {
            return new TokenScope(own.permissions(), namespace);
        }
        if (permissions.isEmpty() || permissions.stream().anyMatch(Permission::isPrivate)) {
            throw RefusalException.invalid(
                    "permissions must list at least one, and no private one. Leave it out for all that the user may do.");
        }
        String beyondOwn = own.permissions() == null ? "" : missing(permissions, own.permissions());
        if (!beyondOwn.isEmpty()) {
            throw RefusalException.notAllowed(
                    "A token cannot issue one that may do more than itself, and this one lacks " + beyondOwn + ".");
        }
        Set<Permission> held = Enablement.atMost(roles.permissions(holder.role()));
        held.addAll(standings.somewhereIn(tx, holder.userId(), namespace));
        String beyondHolder = missing(permissions, held);
        if (!beyondHolder.isEmpty()) {
            throw RefusalException.notAllowed("No role of " + holder.label() + " grants " + beyondHolder
                    + (namespace == null ? "" : " there") + ". A token only narrows a role, so give the role first.");
        }
        return new TokenScope(permissions, namespace);
    }

    private static String missing(Set<Permission> wanted, Set<Permission> held) {
        return wanted.stream()
                .filter(permission -> !held.contains(permission))
                .sorted()
                .map(Permission::key)
                .collect(joining(", "));
    }
}
