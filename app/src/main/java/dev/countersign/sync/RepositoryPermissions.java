package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.REPOSITORY_PERMISSIONS;

import dev.countersign.engine.RepositoryPermission;
import dev.countersign.hosts.HostAccess;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Keeps what the host lets each user do in a repository, in policy-bot's words. */
final class RepositoryPermissions {
    private RepositoryPermissions() {}

    static RepositoryPermission of(HostAccess.Level level) {
        return switch (level) {
            case READ -> RepositoryPermission.READ;
            case TRIAGE -> RepositoryPermission.TRIAGE;
            case WRITE -> RepositoryPermission.WRITE;
            case MAINTAIN -> RepositoryPermission.MAINTAIN;
            case ADMIN, OWNER -> RepositoryPermission.ADMIN;
        };
    }

    /** Makes them exactly these. Call it while restructuring. */
    static void mirror(Tx tx, UUID project, Map<UUID, HostAccess.Level> levels) {
        Condition here = REPOSITORY_PERMISSIONS.PROJECT_ID.eq(project);
        Map<UUID, String> wanted = new LinkedHashMap<>();
        levels.forEach((user, level) -> wanted.put(user, of(level).name()));
        int firstTime = tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.ACCESS_KNOWN, true)
                .where(HOST_REPOSITORIES.ID.eq(project), HOST_REPOSITORIES.ACCESS_KNOWN.isFalse())
                .execute();
        if (firstTime == 0
                && wanted.equals(tx.sql()
                        .fetch(REPOSITORY_PERMISSIONS, here)
                        .intoMap(REPOSITORY_PERMISSIONS.USER_ID, REPOSITORY_PERMISSIONS.PERMISSION))) {
            return;
        }
        tx.sql().deleteFrom(REPOSITORY_PERMISSIONS).where(here).execute();
        tx.sql()
                .execute(
                        "insert into repository_permissions (project_id, user_id, permission) select {0}, * from unnest({1}, {2})",
                        DSL.val(project), SqlArrays.uuids(wanted.keySet()), SqlArrays.texts(wanted.values()));
        Projects.redecideGoverned(tx, Namespaces.andBelow(project));
    }
}
