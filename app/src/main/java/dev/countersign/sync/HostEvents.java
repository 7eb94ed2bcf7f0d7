package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.connections.HostConnection;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.StatusContext;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Component;

/** Turns a delivery into work. It only ever asks for something to be read again, so repeated and late ones are harmless. */
@Component
class HostEvents {
    private final ReadRequests reads;

    HostEvents(ReadRequests reads) {
        this.reads = reads;
    }

    void route(Tx tx, HostConnection connection, HostEvent.Subject subject) {
        if (subject instanceof HostEvent.MergeRequestChanged changed) {
            project(tx, connection, changed.repositoryId(), changed.namespaceId())
                    .ifPresent(project -> {
                        reads.mergeRequest(tx, connection.key(), project, changed.number());
                        MergeRequests.setFactsOwed(tx, project, changed.number(), /* owed= */ true);
                    });
        } else if (subject instanceof HostEvent.BranchChanged changed) {
            readRepository(tx, connection, changed.repositoryId(), changed.namespaceId());
        } else if (subject instanceof HostEvent.RepositoryChanged changed) {
            readRepository(tx, connection, changed.repositoryId(), changed.namespaceId());
        } else if (subject instanceof HostEvent.StatusPosted posted
                && StatusContext.isOurs(posted.context())
                && !posted.senderId().equals(connection.accountId())) {
            Publications.lookSoon(tx, connection.key(), Inputs.storable(posted.sha()));
        }
    }

    private void readRepository(Tx tx, HostConnection connection, String repositoryId, String namespaceId) {
        project(tx, connection, repositoryId, namespaceId)
                .ifPresent(project -> reads.repositories(tx, HOST_REPOSITORIES.ID.eq(project)));
    }

    /** For a repository that we do not know, has its namespace read, which finds it and all that is in it. */
    private Optional<UUID> project(Tx tx, HostConnection connection, String repositoryId, String namespaceId) {
        Optional<UUID> project = tx.sql()
                .select(HOST_REPOSITORIES.ID)
                .from(HOST_REPOSITORIES)
                .where(
                        HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key()),
                        HOST_REPOSITORIES.EXTERNAL_ID.eq(repositoryId))
                .fetchOptional(HOST_REPOSITORIES.ID);
        if (project.isEmpty()) {
            reads.namespaces(
                    tx,
                    HOST_NAMESPACES
                            .CONNECTION_ID
                            .eq(connection.key())
                            .and(HOST_NAMESPACES.EXTERNAL_ID.eq(namespaceId)));
        }
        return project;
    }
}
