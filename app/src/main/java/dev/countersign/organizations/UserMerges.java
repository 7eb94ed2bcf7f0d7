package dev.countersign.organizations;

import static dev.countersign.db.Tables.ACCESS_TOKENS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Persons;
import dev.countersign.access.Role;
import dev.countersign.audit.Audit;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Makes two users one person, and two again. Call it while restructuring. */
@Component
public final class UserMerges {
    private final HostedUsers hostedUsers;

    UserMerges(HostedUsers hostedUsers) {
        this.hostedUsers = hostedUsers;
    }

    /** From now on all that the one has done and holds is the other's. */
    public void merge(Tx tx, User merged, User into) {
        check(tx, merged, into);
        MembersChanging.around(
                tx,
                null,
                Set.of(into.key()),
                () -> tx.sql()
                        .update(USERS)
                        .set(USERS.PERSON_ID, into.key())
                        .where(USERS.PERSON_ID.in(merged.key(), into.key()))
                        .execute());
        tx.sql()
                .update(USERS)
                .setNull(USERS.NAMESAKE_ID)
                .where(USERS.PERSON_ID.eq(into.key()), USERS.NAMESAKE_ID.in(Persons.rowsOf(into.key())))
                .execute();
        tx.sql()
                .update(ACCESS_TOKENS)
                .set(ACCESS_TOKENS.USER_ID, into.key())
                .where(ACCESS_TOKENS.USER_ID.eq(merged.key()))
                .execute();
        Audit.record(tx, "user.merge", into.username(), Map.of("merged", merged.username()));
        if (hostedUsers.hasHostAccount(tx, into)) {
            // Whoever issued one may have kept it, and could now approve in the name of an account on the host.
            UserTokens.revokeAll(tx, into, ACCESS_TOKENS.ISSUED_BY.isNotNull());
        }
        LastOwner.keep(tx, into);
        redecide(tx, into);
    }

    /** Makes a row that was merged a person of its own again. */
    public static void split(Tx tx, UUID row) {
        User person = Users.get(tx, row);
        redecide(tx, person);
        MembersChanging.around(
                tx,
                null,
                Set.of(person.key()),
                () -> tx.sql()
                        .update(USERS)
                        .set(USERS.PERSON_ID, row)
                        .where(USERS.ID.eq(row))
                        .execute());
        Audit.record(
                tx,
                "user.split",
                person.username(),
                Map.of("split", Users.get(tx, row).username()));
    }

    private void check(Tx tx, User merged, User into) {
        if (hostedUsers.isImported(tx, into)) {
            throw RefusalException.conflict(into.username() + " was imported from a Git host, and cannot sign in."
                    + " Name the user whom that person signs in as.");
        }
        if (merged.key().equals(into.key())) {
            throw RefusalException.conflict("Both names are " + into.username() + " already.");
        }
        for (User user : List.of(merged, into)) {
            if (user.serviceAccount() || user.blocked()) {
                throw RefusalException.conflict(
                        user.username() + (user.blocked() ? " is blocked" : " is a service account")
                                + ", and cannot be made one person with another user.");
            }
        }
        if (merged.organizationRole() != Role.ORGANIZATION_MEMBER
                && merged.organizationRole() != into.organizationRole()) {
            throw RefusalException.conflict(merged.username() + " has the role "
                    + merged.organizationRole().key() + ", which would be lost. Give it to " + into.username()
                    + ", or take it away, first.");
        }
    }

    /** Who is an author has changed too, and an author need not be a member. */
    private static void redecide(Tx tx, User person) {
        Members.redecideFor(tx, person.key());
        tx.publish(new PersonEvents.Merged(tx, person));
    }
}
