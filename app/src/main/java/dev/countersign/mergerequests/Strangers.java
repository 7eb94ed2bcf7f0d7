package dev.countersign.mergerequests;

import static dev.countersign.db.Tables.HOST_ACCOUNTS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.POLICY_PROJECT_LINKS;
import static dev.countersign.db.Tables.POLICY_REFERENCES;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.engine.Reference;
import dev.countersign.organizations.Member;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.organizations.Users;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Set;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/**
 * People who could be a change's author under a second name. On a connected project, that is everyone without a linked
 * account in the host's organization, or in a team that a policy names: anyone can make an account, and link that.
 */
public final class Strangers {
    /** Why one does not count, after their name. */
    public static final String PHRASE = "has no linked account in the project's organization on its Git host";

    private Strangers() {}

    /** Those of these rows of {@code users} that are strangers. */
    public static Set<UUID> among(Tx tx, Project project, Select<Record1<UUID>> users) {
        if (!project.connected()) {
            return Set.of();
        }
        var imported = USERS.as("imported");
        Select<Record1<UUID>> namedGroups = DSL.select(NAMESPACES.ID)
                .from(POLICY_PROJECT_LINKS)
                .join(POLICY_REFERENCES)
                .on(POLICY_REFERENCES.POLICY_ID.eq(POLICY_PROJECT_LINKS.POLICY_ID))
                .join(NAMESPACES)
                .on(NAMESPACES.KIND.eq(POLICY_REFERENCES.KIND), NAMESPACES.NUMBER.eq(POLICY_REFERENCES.NUMBER))
                .where(
                        POLICY_PROJECT_LINKS.PROJECT_ID.eq(project.key()),
                        NAMESPACES.KIND.eq(Reference.Kind.GROUP.name()));
        return tx.sql()
                .select(USERS.ID)
                .from(USERS)
                .where(USERS.ID.in(users), USERS.SERVICE_ACCOUNT.isFalse())
                .andNotExists(DSL.selectOne()
                        .from(imported)
                        .join(HOST_ACCOUNTS)
                        .on(HOST_ACCOUNTS.USER_ID.eq(imported.ID))
                        .join(HOST_REPOSITORIES)
                        .on(HOST_REPOSITORIES.CONNECTION_ID.eq(HOST_ACCOUNTS.CONNECTION_ID))
                        .join(MEMBERSHIPS)
                        .on(MEMBERSHIPS.USER_ID.eq(imported.ID), MEMBERSHIPS.SOURCE.eq(Member.Source.HOST.name()))
                        .where(imported.PERSON_ID.eq(USERS.PERSON_ID), HOST_REPOSITORIES.ID.eq(project.key()))
                        .and(MEMBERSHIPS
                                .NAMESPACE_ID
                                .in(Namespaces.andAbove(project.parentKey()))
                                .or(MEMBERSHIPS.NAMESPACE_ID.in(namedGroups))))
                .fetchSet(USERS.ID);
    }

    /** For what an author must not do to their own change. */
    public static void refuse(Tx tx, Project project, UUID person) {
        if (!among(tx, project, DSL.select(DSL.val(person))).isEmpty()) {
            throw RefusalException.notAllowed(
                    project.fullPath() + " is connected to a Git host, in whose organization you have"
                            + " no linked account, so nothing shows that you are not an author. Link yours with hostLoginStart.");
        }
        User user = Users.get(tx, person);
        if (user.namesakeKey() != null) {
            throw RefusalException.notAllowed(user.username() + " " + User.NAMESAKE
                    + ". Ask an organization owner for userMerge, or for userUpdate with distinctPerson.");
        }
    }
}
