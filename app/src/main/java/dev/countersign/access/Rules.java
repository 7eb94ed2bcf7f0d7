package dev.countersign.access;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Works out one answer: what the roles grant, less what a condition prevents. */
@Component
final class Rules {
    private final RoleFiles roles;
    private final PolicyLocks locks;
    private final ApproverPools pools;
    private final EmergencyMembers emergencyMembers;

    Rules(RoleFiles roles, PolicyLocks locks, ApproverPools pools, EmergencyMembers emergencyMembers) {
        this.emergencyMembers = emergencyMembers;
        this.roles = roles;
        this.locks = locks;
        this.pools = pools;
    }

    /** The standing is the caller's on the resource's namespace, and null if it has none. */
    Explanation explain(Tx tx, Caller caller, Permission permission, Resource resource, @Nullable Standing standing) {
        List<Explanation.Obstacle> obstacles = new ArrayList<>(ofCaller(caller, permission));
        boolean inScope =
                standing == null ? caller.credential().scope().reachesOrganization(permission) : standing.inScope();
        List<Explanation.Grant> grants = inScope ? grants(tx, caller, permission, resource, standing) : List.of();
        if (!inScope && caller.credential().scope().namespaceKey() != null) {
            obstacles.add(new Explanation.Obstacle(
                    Prevention.TOKEN_SCOPE, "This token is confined to one group or project, and this is not in it."));
        } else if (grants.isEmpty()) {
            obstacles.add(new Explanation.Obstacle(null, noRole(caller, permission, standing != null)));
        }
        // Only now, because these would tell someone with no role that the thing exists.
        if (!grants.isEmpty()) {
            if (standing != null && standing.archived() && Prevention.ARCHIVED_PROJECT.covers(permission)) {
                obstacles.add(new Explanation.Obstacle(
                        Prevention.ARCHIVED_PROJECT, "The project is archived, so it is read-only."));
            }
            if (Prevention.POLICY_LOCK.covers(permission)) {
                locks.against(tx, permission, resource)
                        .ifPresent(why -> obstacles.add(new Explanation.Obstacle(Prevention.POLICY_LOCK, why)));
            }
        }
        return new Explanation(grants, obstacles);
    }

    /** The preventions that hold wherever the caller turns. */
    static List<Explanation.Obstacle> ofCaller(Caller caller, Permission permission) {
        List<Explanation.Obstacle> holding = new ArrayList<>();
        if (caller.suspended()) {
            holding.add(new Explanation.Obstacle(
                    Prevention.SUSPENDED_ORGANIZATION, "The organization is suspended. Ask the server's operator."));
        }
        if (caller.blocked()) {
            holding.add(new Explanation.Obstacle(Prevention.BLOCKED_USER, caller.label() + " is blocked."));
        }
        if (caller.serviceAccount()) {
            holding.add(new Explanation.Obstacle(
                    Prevention.SERVICE_ACCOUNT,
                    caller.label() + " is a service account, and " + permission.key() + " is for people."));
        }
        if (!caller.credential().scope().lists(permission)) {
            holding.add(new Explanation.Obstacle(
                    Prevention.TOKEN_SCOPE,
                    "This token's scope does not include " + permission.key() + "."
                            + (caller.credential().job() == null
                                    ? ""
                                    : " A CI job's OIDC token can only upload; this takes an access token.")));
        }
        holding.removeIf(obstacle -> !requireNonNull(obstacle.prevention()).covers(permission));
        return holding;
    }

    /** All the caller's roles there, the one in the organization first. */
    List<Explanation.Grant> rolesOf(Caller caller, @Nullable Standing standing) {
        List<Explanation.Grant> held = new ArrayList<>();
        held.add(new Explanation.Grant(caller.role().key(), null, roles.permissions(caller.role())));
        if (standing != null) {
            held.addAll(standing.grants());
        }
        return held;
    }

    private List<Explanation.Grant> grants(
            Tx tx, Caller caller, Permission permission, Resource resource, @Nullable Standing standing) {
        List<Explanation.Grant> held = rolesOf(caller, standing);
        List<Explanation.Grant> direct = granting(held, permission);
        if (!direct.isEmpty()) {
            return direct;
        }
        return Enablement.of(permission)
                .filter(enablement ->
                        !granting(held, enablement.held).isEmpty() && holds(tx, caller, enablement.when, resource))
                .map(enablement -> granting(held, enablement.held))
                .orElse(List.of());
    }

    private boolean holds(Tx tx, Caller caller, Enablement.When condition, Resource resource) {
        return switch (condition) {
            case OWN -> caller.userId().equals(resource.holderKey());
            case ELIGIBLE_APPROVER -> pools.isEligible(tx, resource, caller.label());
            case EMERGENCY_MEMBER ->
                resource.namespaceKey() != null
                        && emergencyMembers.includes(tx, resource.namespaceKey(), caller.userId());
        };
    }

    private static List<Explanation.Grant> granting(List<Explanation.Grant> held, Permission permission) {
        return held.stream()
                .filter(grant -> grant.permissions().contains(permission))
                .toList();
    }

    private String noRole(Caller caller, Permission permission, boolean inNamespace) {
        String granting = Stream.of(Role.values())
                .filter(role -> inNamespace || !Role.MEMBER_ROLES.contains(role))
                .filter(role -> roles.permissions(role).contains(permission))
                .map(Role::key)
                .collect(joining(", "));
        return "No role of " + caller.label() + " grants " + permission.key()
                + (inNamespace ? " there, or there is no such place" : " throughout the organization")
                + ". These roles have it: " + granting + ".";
    }
}
