package dev.countersign.access;

import dev.countersign.platform.Actor;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Tx;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** The one place that answers "may they?". An actor that is not a {@link Caller} may do nothing. */
@Component
public final class Authorizer {
    private final RoleFiles roles;
    private final RoleHolders holders;

    Authorizer(RoleFiles roles, RoleHolders holders) {
        this.roles = roles;
        this.holders = holders;
    }

    /** Whether the actor holds the permission throughout the organization. */
    public boolean can(Actor actor, Permission permission) {
        return actor instanceof Caller caller
                && roles.permissions(caller.role()).contains(permission);
    }

    public void require(Actor actor, Permission permission) {
        if (!can(actor, permission)) {
            throw new NotFoundException();
        }
    }

    /** Whether the transaction's actor holds the permission on a group or project. */
    public boolean can(Tx tx, Permission permission, UUID namespaceId) {
        return can(tx, tx.actor(), permission, namespaceId);
    }

    public boolean can(Tx tx, Actor actor, Permission permission, UUID namespaceId) {
        return can(actor, permission)
                || tx.sql().fetchExists(DSL.selectOne().where(permits(actor, permission, DSL.val(namespaceId))));
    }

    public void require(Tx tx, Permission permission, UUID namespaceId) {
        if (!can(tx, permission, namespaceId)) {
            throw new NotFoundException();
        }
    }

    /** The same answer as a condition, so that lists are filtered in SQL and pages and counts leak nothing. */
    public Condition permits(Actor actor, Permission permission, Field<UUID> namespaceId) {
        if (can(actor, permission)) {
            return DSL.trueCondition();
        }
        return actor instanceof Caller caller
                ? holders.holds(caller.userId(), roles.memberRolesWith(permission), namespaceId)
                : DSL.falseCondition();
    }

    /** Whether the actor holds all that the role does, as it takes to give the role or take it away. */
    public boolean canGrant(Tx tx, Role role, UUID namespaceId) {
        return roles.permissions(role).stream().allMatch(permission -> can(tx, permission, namespaceId));
    }
}
