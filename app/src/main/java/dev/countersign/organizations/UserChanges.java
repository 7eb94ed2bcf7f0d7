package dev.countersign.organizations;

import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.Set;
import org.jooq.Field;
import org.jooq.impl.DSL;

/** Changes, blocks and deletes users. Call it while restructuring. */
final class UserChanges {
    private UserChanges() {}

    static void update(Tx tx, User user, String name, Role organizationRole) {
        String newName = Inputs.name("name", name);
        tx.sql()
                .update(USERS)
                .set(USERS.NAME, newName)
                .set(USERS.ORGANIZATION_ROLE, organizationRole.name())
                .where(USERS.ID.eq(user.key()))
                .execute();
        LastOwner.keep(tx, user);
        Audit.record(
                tx,
                "user.update",
                user.username(),
                Map.of("name", newName, "organizationRole", organizationRole.key()));
    }

    /** Their memberships stay, and go on following the host, so that no sync can undo the block. */
    static void block(Tx tx, User user, String reason) {
        if (user.blocked()) {
            return;
        }
        Audit.record(tx, "user.block", user.username(), Map.of("reason", Inputs.description(reason)));
        UserTokens.revokeAll(tx, user, DSL.noCondition());
        changeStanding(tx, user, Map.of(USERS.BLOCKED_AT, tx.now()));
        LastOwner.keep(tx, user);
    }

    static void unblock(Tx tx, User user) {
        if (user.blocked()) {
            Audit.record(tx, "user.unblock", user.username());
            changeStanding(
                    tx,
                    user,
                    Map.of(USERS.BLOCKED_AT, DSL.inline(null, USERS.BLOCKED_AT), USERS.TRUSTED_SINCE, tx.now()));
        }
    }

    /** The user's tokens stop working and their approvals stop counting. Their history stays. */
    static void delete(Tx tx, User user) {
        Members.removeEverywhere(tx, user);
        UserTokens.revokeAll(tx, user, DSL.noCondition());
        tx.sql()
                .update(USERS)
                .set(USERS.DELETED_AT, tx.now())
                .where(USERS.PERSON_ID.eq(user.key()))
                .execute();
        LastOwner.keep(tx, user);
        Audit.record(tx, "user.delete", user.username());
    }

    /** On every row of the person, so that one which is split off later takes the block with it. */
    private static void changeStanding(Tx tx, User user, Map<Field<?>, Object> values) {
        MembersChanging.around(
                tx,
                null,
                Set.of(user.key()),
                () -> tx.sql()
                        .update(USERS)
                        .set(values)
                        .where(USERS.PERSON_ID.eq(user.key()))
                        .execute());
        Members.redecideFor(tx, user.key());
    }
}
