package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static dev.countersign.db.Tables.HOST_TEAMS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.PUBLICATIONS;
import static dev.countersign.db.Tables.REPOSITORY_FILES;

import dev.countersign.connections.HostConnection;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Members;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Turns the projects of a connection that is being deleted into reported ones, which keep their history and evidence. */
final class Detachment {
    private Detachment() {}

    static void detach(Tx tx, HostConnection connection) {
        Condition itsRepositories = HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key());
        List<UUID> projects = tx.sql().fetch(HOST_REPOSITORIES, itsRepositories).getValues(HOST_REPOSITORIES.ID);
        for (UUID key : projects) {
            Project project = Namespaces.project(tx, key);
            Releases.stopWatching(tx, project);
            MergeRequests.all(tx, MERGE_REQUESTS.PROJECT_ID.eq(key).and(MergeRequests.OPEN))
                    .forEach(open -> MergeRequests.close(tx, project, open));
        }
        // Nothing would take a role away any more when the host does.
        Stream.concat(projects.stream(), groups(tx, connection).stream())
                .forEach(key -> Members.mirror(tx, Namespaces.get(tx, key), Map.of()));
        tx.sql()
                .deleteFrom(PUBLICATIONS)
                .where(PUBLICATIONS.CONNECTION_ID.eq(connection.key()))
                .execute();
        tx.sql()
                .deleteFrom(REPOSITORY_FILES)
                .where(SqlArrays.among(REPOSITORY_FILES.PROJECT_ID, projects))
                .execute();
        tx.sql().deleteFrom(HOST_REPOSITORIES).where(itsRepositories).execute();
        tx.sql()
                .deleteFrom(HOST_NAMESPACES)
                .where(HOST_NAMESPACES.CONNECTION_ID.eq(connection.key()))
                .execute();
        tx.sql()
                .update(PROJECTS)
                .set(PROJECTS.CONNECTED, false)
                .where(SqlArrays.among(PROJECTS.ID, projects))
                .execute();
    }

    private static List<UUID> groups(Tx tx, HostConnection connection) {
        Condition imported = HOST_NAMESPACES.CONNECTION_ID.eq(connection.key());
        Select<Record1<UUID>> namespaces =
                DSL.select(HOST_NAMESPACES.ID).from(HOST_NAMESPACES).where(imported);
        return tx.sql()
                .fetchValues(DSL.select(HOST_NAMESPACES.GROUP_ID)
                        .from(HOST_NAMESPACES)
                        .where(imported)
                        .union(DSL.select(HOST_TEAMS.GROUP_ID)
                                .from(HOST_TEAMS)
                                .where(HOST_TEAMS.HOST_NAMESPACE_ID.in(namespaces)))
                        .union(DSL.select(HOST_SUBGROUPS.GROUP_ID)
                                .from(HOST_SUBGROUPS)
                                .where(HOST_SUBGROUPS.HOST_NAMESPACE_ID.in(namespaces))));
    }
}
