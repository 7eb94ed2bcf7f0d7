package dev.countersign.sync;

import static dev.countersign.db.Tables.MEMBERSHIPS;
import static dev.countersign.db.Tables.NAMESPACE_ANCESTORS;
import static dev.countersign.db.Tables.REPOSITORY_PERMISSIONS;
import static dev.countersign.db.Tables.USERS;

import dev.countersign.access.Role;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.previews.Audience;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jooq.impl.DSL;

/** Whoever can read a repository on its host, and so any comment in it. */
final class RepositoryReaders {
    private RepositoryReaders() {}

    /** They see the repository itself and, if they are all known, each project on which all of them are at least reporters. */
    static Audience of(Tx tx, UUID repository, boolean isPrivate) {
        Set<UUID> seen = new HashSet<>(Set.of(repository));
        if (isPrivate && MirroredRepositories.row(tx, repository).getAccessKnown()) {
            seen.addAll(seenByAll(
                    tx,
                    tx.sql()
                            .select(USERS.PERSON_ID)
                            .from(REPOSITORY_PERMISSIONS)
                            .join(USERS)
                            .on(USERS.ID.eq(REPOSITORY_PERMISSIONS.USER_ID))
                            .where(REPOSITORY_PERMISSIONS.PROJECT_ID.eq(repository))
                            .fetchSet(USERS.PERSON_ID)));
        }
        return project -> SqlArrays.among(project, seen);
    }

    private static List<UUID> seenByAll(Tx tx, Set<UUID> persons) {
        return tx.sql()
                .select(NAMESPACE_ANCESTORS.NAMESPACE_ID)
                .from(MEMBERSHIPS)
                .join(USERS)
                .on(USERS.ID.eq(MEMBERSHIPS.USER_ID))
                .join(NAMESPACE_ANCESTORS)
                .on(NAMESPACE_ANCESTORS.ANCESTOR_ID.eq(MEMBERSHIPS.NAMESPACE_ID))
                .where(SqlArrays.among(USERS.PERSON_ID, persons), MEMBERSHIPS.ROLE.ne(Role.GUEST.name()))
                .groupBy(NAMESPACE_ANCESTORS.NAMESPACE_ID)
                .having(DSL.countDistinct(USERS.PERSON_ID).eq(persons.size()))
                .fetch(NAMESPACE_ANCESTORS.NAMESPACE_ID);
    }
}
