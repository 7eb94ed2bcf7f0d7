package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Persons;
import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.Map;
import java.util.Set;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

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

    /** An owner says that the user is not the one whose name their first login claimed. */
    static void confirmDistinct(Tx tx, User user) {
        if (user.namesakeKey() != null) {
            Audit.record(
                    tx,
                    "user.confirm_distinct",
                    user.username(),
                    Map.of("namesake", Users.get(tx, user.namesakeKey()).username()));
            changeStanding(tx, user, USERS.NAMESAKE_ID, null);
        }
    }

    /**
     * Their memberships stay, and go on following the host, so that no sync can undo the block. They may have kept the
     * tokens that they issued, so those go too; but not those of plain service accounts, on which pipelines depend.
     */
    static void block(Tx tx, User user, String reason) {
        if (user.blocked()) {
            return;
        }
        Audit.record(tx, "user.block", user.username(), Map.of("reason", Inputs.description(reason)));
        UserTokens.revokeAll(tx, user, DSL.noCondition());
        Condition issued = ACCESS_TOKENS.ISSUED_BY.in(Persons.rowsOf(user.key()));
        Users.byKey(
                        tx,
                        tx.sql()
                                .fetchValues(DSL.selectDistinct(ACCESS_TOKENS.USER_ID)
                                        .from(ACCESS_TOKENS)
                                        .where(issued)))
                .values()
                .stream()
                .filter(holder -> !holder.serviceAccount() || holder.organizationRole() != Role.ORGANIZATION_MEMBER)
                .forEach(holder -> UserTokens.revokeAll(tx, holder, issued));
        changeStanding(tx, user, USERS.BLOCKED_AT, tx.now());
        tx.publish(new PersonEvents.Distrusted(tx, user));
        LastOwner.keep(tx);
    }

    static void unblock(Tx tx, User user) {
        if (user.blocked()) {
            Audit.record(tx, "user.unblock", user.username());
            changeStanding(tx, user, USERS.BLOCKED_AT, null);
            tx.publish(new PersonEvents.Distrusted(tx, user));
        }
    }

    /** The user's tokens stop working and their approvals stop counting. Their history stays. */
    static void delete(Tx tx, User user) {
        Members.removeEverywhere(tx, user);
        // What is left is where a policy names them.
        Members.redecideFor(tx, user.key());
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
    private static <T> void changeStanding(Tx tx, User user, Field<T> column, @Nullable T value) {
        MembersChanging.around(
                tx,
                null,
                Set.of(user.key()),
                () -> tx.sql()
                        .update(USERS)
                        .set(column, value)
                        .where(USERS.PERSON_ID.eq(user.key()))
                        .execute());
        Members.redecideFor(tx, user.key());
    }
}
