package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_SUBGROUPS;
import static dev.countersign.db.Tables.HOST_TEAMS;

import dev.countersign.connections.HostConnections;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.organizations.Organizations;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.UUID;
import org.jooq.DSLContext;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Refuses to delete what a host still depends on: a required status that nobody posts would block every merge there. */
@Component
class DeletionVetoes {
    @EventListener
    void on(NamespaceEvents.Deleting event) {
        DSLContext sql = event.tx().sql();
        UUID key = event.namespace().key();
        boolean mirrored =
                sql.fetchExists(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(key), HOST_REPOSITORIES.GONE.isFalse())
                        || sql.fetchExists(HOST_TEAMS, HOST_TEAMS.GROUP_ID.eq(key))
                        || sql.fetchExists(HOST_SUBGROUPS, HOST_SUBGROUPS.GROUP_ID.eq(key))
                        || sql.fetchExists(DSL.selectOne()
                                .from(HOST_REPOSITORIES)
                                .join(HOST_NAMESPACES)
                                .on(HOST_NAMESPACES.ID.eq(HOST_REPOSITORIES.HOST_NAMESPACE_ID))
                                .where(HOST_NAMESPACES.GROUP_ID.eq(key)));
        if (mirrored) {
            throw RefusalException.conflict(event.namespace().fullPath()
                    + " mirrors something that is still on its Git host. Delete it there first.");
        }
    }

    @EventListener
    void on(HostConnections.Deleting event) {
        Tx tx = event.tx();
        HostRelease release = HostRelease.of(tx, event.connection());
        if (!event.force() && release.done() < release.total()) {
            throw RefusalException.conflict(
                    "Groups that were imported through this connection still depend on it. Call hostConnectionRelease first, and let it finish.");
        }
        event.warnings().addAll(release.remains(tx));
        Detachment.detach(tx, event.connection());
    }

    @EventListener
    void on(Organizations.Deleting event) {
        Tx tx = event.tx();
        if (!event.force() && gated(tx) > 0) {
            throw RefusalException.conflict(
                    "Repositories on a Git host require this organization's status, and could never merge again without it. Call organizationRelease first, or pass force to delete it all the same.");
        }
        HostConnections.all(tx)
                .forEach(connection ->
                        event.warnings().addAll(HostRelease.of(tx, connection).remains(tx)));
    }

    @EventListener
    void on(Organizations.Suspended event) {
        int gated = gated(event.tx());
        if (gated > 0) {
            event.warnings()
                    .add(
                            "The organization's status is required in " + gated
                                    + (gated == 1 ? " repository" : " repositories")
                                    + ". It is still posted, but no scan can be uploaded and no waiver granted, so a merge that needs one waits. organizationRelease takes the gates away.");
        }
    }

    private static int gated(Tx tx) {
        return tx.sql()
                .fetchCount(HOST_REPOSITORIES, HOST_REPOSITORIES.GATED.isTrue(), HOST_REPOSITORIES.GONE.isFalse());
    }
}
