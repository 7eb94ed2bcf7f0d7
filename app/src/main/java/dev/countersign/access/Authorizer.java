package dev.countersign.access;

import static java.util.stream.Collectors.toSet;

import dev.countersign.platform.Actor;
import dev.countersign.platform.ForbiddenException;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The one place that answers "may they?". An actor that is not a {@link Caller} may do nothing. */
@Component
public final class Authorizer {
    private final RoleFiles roles;
    private final Standings standings;
    private final Rules rules;

    Authorizer(RoleFiles roles, Standings standings, Rules rules) {
        this.roles = roles;
        this.standings = standings;
        this.rules = rules;
    }

    /** Whether the actor holds the permission throughout the organization. */
    public boolean can(Actor actor, Permission permission) {
        return actor instanceof Caller caller
                && roles.permissions(caller.role()).contains(permission)
                && Rules.ofCaller(caller, permission).isEmpty()
                && caller.credential().scope().reachesOrganization(permission);
    }

    public void require(Actor actor, Permission permission) {
        requireUsable(actor, permission);
        if (!can(actor, permission)) {
            throw new NotFoundException();
        }
    }

    /** Refuses, with the reason, a permission that the actor's credential could use nowhere. */
    public static void requireUsable(Actor actor, Permission permission) {
        if (actor instanceof Caller caller) {
            Rules.ofCaller(caller, permission).stream().findFirst().ifPresent(obstacle -> {
                throw new ForbiddenException(obstacle.message());
            });
        }
    }

    public boolean can(Tx tx, Permission permission, UUID namespaceKey) {
        return can(tx, tx.actor(), permission, Resource.in(namespaceKey));
    }

    public boolean can(Tx tx, Actor actor, Permission permission, Resource resource) {
        return actor instanceof Caller caller
                && explain(tx, caller, permission, resource).allowed();
    }

    /** Someone whose roles do not grant it learns nothing. Someone whose roles do is told what stands in the way. */
    public void require(Tx tx, Permission permission, Resource resource) {
        Caller caller = Caller.of(tx).orElseThrow(NotFoundException::new);
        requireUsable(caller, permission);
        Explanation answer = explain(tx, caller, permission, resource);
        if (answer.grantedBy().isEmpty()) {
            throw new NotFoundException();
        }
        if (!answer.allowed()) {
            Explanation.Obstacle first = answer.obstacles().get(0);
            throw new RefusalException(
                    first.prevention() == Prevention.POLICY_LOCK
                            ? RefusalException.Code.BLOCKED_BY_POLICY
                            : RefusalException.Code.NOT_ALLOWED,
                    first.message());
        }
    }

    public Explanation explain(Tx tx, Caller caller, Permission permission, Resource resource) {
        return rules.explain(
                tx,
                caller,
                permission,
                resource,
                standings(tx, caller, List.of(resource)).apply(resource));
    }

    /** For each resource, in the same order, the permissions that concern it and that the caller has on it. */
    public List<List<Permission>> held(Tx tx, Caller caller, List<? extends Resource> resources) {
        Function<Resource, @Nullable Standing> standing = standings(tx, caller, resources);
        return resources.stream()
                .map(resource -> Stream.of(Permission.values())
                        .filter(permission -> !permission.isPrivate() && resource.isConcernedBy(permission))
                        .filter(permission -> rules.explain(tx, caller, permission, resource, standing.apply(resource))
                                .allowed())
                        .toList())
                .toList();
    }

    /**
     * The same answer as a condition, so that lists are filtered in SQL and pages and counts leak nothing. Only for a
     * permission that depends on nothing but the namespace's place.
     */
    public Condition permits(Actor actor, Permission permission, Field<UUID> namespaceKey) {
        if (Prevention.ARCHIVED_PROJECT.covers(permission) || Prevention.POLICY_LOCK.covers(permission)) {
            throw new IllegalArgumentException(permission + " has to be asked on the resource itself");
        }
        if (!(actor instanceof Caller caller)
                || !Rules.ofCaller(caller, permission).isEmpty()) {
            return DSL.falseCondition();
        }
        return Standings.inScope(caller, namespaceKey)
                .and(
                        roles.permissions(caller.role()).contains(permission)
                                ? DSL.noCondition()
                                : standings.grants(caller.userId(), permission, namespaceKey));
    }

    private Function<Resource, @Nullable Standing> standings(Tx tx, Caller caller, List<? extends Resource> resources) {
        Map<UUID, Standing> found = standings.of(
                tx,
                caller,
                resources.stream()
                        .map(Resource::namespaceKey)
                        .filter(Objects::nonNull)
                        .collect(toSet()));
        return resource ->
                resource.namespaceKey() == null ? null : found.getOrDefault(resource.namespaceKey(), Standing.NOWHERE);
    }
}
