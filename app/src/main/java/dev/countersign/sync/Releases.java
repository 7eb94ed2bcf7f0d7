package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_COMMITS;
import static dev.countersign.db.Tables.HOST_LEFTOVERS;
import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_NAMESPACES;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.HOST_UPKEEP;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostNamespacesRecord;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.evidence.BranchEvidence;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.stereotype.Component;

/** Takes back what we have done on a host. What the host refuses is listed; any other failure is tried again. */
@Component
class Releases {

    private final ReadRequests reads;
    private final HostClients clients;
    private final Jobs jobs;

    Releases(ReadRequests reads, HostClients clients, Jobs jobs) {
        this.reads = reads;
        this.clients = clients;
        this.jobs = jobs;
    }

    void begin(Tx tx, HostConnection connection) {
        HostConnections.setReleased(tx, connection, /* released= */ true);
        startOver(tx, connection);
        distrust(
                tx,
                MERGE_REQUESTS.PROJECT_ID.in(DSL.select(HOST_REPOSITORIES.ID)
                        .from(HOST_REPOSITORIES)
                        .where(HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key()))));
    }

    void resume(Tx tx, HostConnection connection) {
        if (!connection.released()) {
            throw RefusalException.conflict("The connection has not been released.");
        }
        HostConnections.setReleased(tx, connection, /* released= */ false);
        startOver(tx, connection);
        AccessMirror.outdate(tx, HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key()));
        Backlog.UPKEEP.want(tx, HOST_UPKEEP.ID.eq(connection.key()));
        Backlog.COMMITS_TO_READ.want(
                tx,
                HOST_COMMITS
                        .CONNECTION_ID
                        .eq(connection.key())
                        .and(HOST_COMMITS.SHA.in(DSL.select(MERGE_REQUESTS.HEAD_SHA)
                                .from(MERGE_REQUESTS)
                                .where(MergeRequests.OPEN))));
        // As polls, which wait until every repository has been gated.
        tx.sql()
                .update(HOST_MERGE_REQUESTS)
                .set(HOST_MERGE_REQUESTS.POLL_AT, tx.now())
                .where(HOST_MERGE_REQUESTS.CONNECTION_ID.eq(connection.key()))
                .andExists(DSL.selectOne()
                        .from(MERGE_REQUESTS)
                        .where(
                                MERGE_REQUESTS.PROJECT_ID.eq(HOST_MERGE_REQUESTS.PROJECT_ID),
                                MERGE_REQUESTS.IID.eq(HOST_MERGE_REQUESTS.IID),
                                MergeRequests.OPEN))
                .execute();
    }

    void namespace(HostSession session, Backlog.Item item) {
        Condition which = HOST_NAMESPACES.ID.eq(item.key());
        HostNamespacesRecord row = session.read(tx -> tx.sql().fetchSingle(HOST_NAMESPACES, which));
        List<String> left = new ArrayList<>();
        if (!row.getReleased()) {
            Leftovers.attempt(
                    left,
                    "Our webhook could not be removed.",
                    () -> session.host().removeWebhook(row.getName(), clients.webhookUrl(session.connection())));
            session.host().leftAfterRemoval(row.getName()).ifPresent(left::add);
            if (row.getLeftOutHooked().length > 0) {
                left.add(
                        "Have a site administrator remove the pre-receive hook from the repositories that the import left out, whose ids are "
                                + String.join(", ", row.getLeftOutHooked()) + ". Until then it allows everything.");
            }
        }
        session.restructureAndForget(tx -> {
            if (HostConnections.get(tx, row.getConnectionId()).released()) {
                tx.sql()
                        .update(HOST_NAMESPACES)
                        .set(HOST_NAMESPACES.RELEASED, true)
                        .where(which)
                        .execute();
                Leftovers.list(tx, session, row.getName(), left);
            }
            Backlog.NAMESPACES_TO_READ.finish(tx, item, null);
        });
    }

    void repository(HostSession session, Backlog.Item item) {
        UUID key = item.key();
        Condition which = HOST_REPOSITORIES.ID.eq(key);
        HostRepositoriesRecord row = session.read(tx -> MirroredRepositories.row(tx, key));
        boolean wasSwitched = EnumSet.of(PolicyBotSwap.State.SWITCHING, PolicyBotSwap.State.SWITCHED)
                .contains(PolicyBotSwap.State.of(row));
        List<String> left = row.getReleased() ? List.of() : takeBack(session, row);
        session.restructureAndForget(tx -> {
            if (!row.getReleased()
                    && HostConnections.get(tx, row.getConnectionId()).released()) {
                stopWatching(tx, Namespaces.project(tx, key));
                // Again, since a reading may have been under way when the release began.
                distrust(tx, MERGE_REQUESTS.PROJECT_ID.eq(key));
                tx.sql()
                        .update(HOST_REPOSITORIES)
                        .set(HOST_REPOSITORIES.RELEASED, true)
                        // policy-bot's check is back, and is swapped again if the connection is resumed.
                        .set(HOST_REPOSITORIES.BOT_SWITCH, wasSwitched ? PolicyBotSwap.State.SWITCHING.name() : null)
                        .where(which)
                        .execute();
                Leftovers.list(tx, session, HostRelease.place(row), left);
                Backlog.TO_PUBLISH.want(
                        tx,
                        PUBLICATIONS.ID.in(DSL.select(MERGE_REQUESTS.ID)
                                .from(MERGE_REQUESTS)
                                .where(MERGE_REQUESTS.PROJECT_ID.eq(key), MergeRequests.OPEN)));
                jobs.wake(tx, SyncConfiguration.PUBLISHER);
            }
            Backlog.REPOSITORIES_TO_READ.finish(tx, item, null);
        });
    }

    /** Begins a period without enforcement for each branch that was gated. */
    static void stopWatching(Tx tx, Project project) {
        GatedBranch.of(tx, project.key())
                .keySet()
                .forEach(branch -> BranchEvidence.gated(tx, project, branch, /* gated= */ false));
        GatedBranch.keep(tx, project.key(), List.of());
    }

    private List<String> takeBack(HostSession session, HostRepositoriesRecord row) {
        List<String> left = new ArrayList<>();
        Map<String, GateChange> changes = session.read(tx -> GateJournal.changes(tx, row.getId()));
        boolean changed = row.getGated() || row.getPendingWrite() != null || !changes.isEmpty();
        Optional<HostRepository> found = session.repository(row.getId());
        found.ifPresent(repository -> Leftovers.attempt(
                left,
                "Our webhook could not be removed.",
                () -> session.host().unwatch(repository, clients.webhookUrl(session.connection()))));
        if (found.isPresent() && !found.get().archived()) {
            var journal = new GateJournal(session, row.getId(), found.get());
            if (changed) {
                left.addAll(new GateRestore(journal).run());
            }
            Leftovers.attempt(
                    left, "The hook could not be told.", () -> BreakGlass.refreshHook(journal, BreakGlass.EVERYONE));
        } else if (changed) {
            left.add((found.isEmpty() ? "The host no longer shows us the repository" : "The repository is archived")
                    + ", so its protection stays as we set it.");
            changes.forEach((part, change) -> change.undoing(part).ifPresent(left::add));
        }
        HostRepositoriesRecord after = session.read(tx -> MirroredRepositories.row(tx, row.getId()));
        if (found.isPresent() && after.getHookSeenAt() != null) {
            left.add(
                    BreakGlass.EVERYONE.equals(after.getHookBreakGlass())
                            ? "Have a site administrator remove the pre-receive hook. Until then it allows everything."
                            : "Have a site administrator remove the pre-receive hook. It refuses every push once it cannot ask us.");
        }
        return left;
    }

    private void startOver(Tx tx, HostConnection connection) {
        Condition namespaces = HOST_NAMESPACES.CONNECTION_ID.eq(connection.key());
        Condition repositories = HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key());
        tx.sql()
                .deleteFrom(HOST_LEFTOVERS)
                .where(HOST_LEFTOVERS.CONNECTION_ID.eq(connection.key()))
                .execute();
        tx.sql()
                .update(HOST_NAMESPACES)
                .set(HOST_NAMESPACES.RELEASED, false)
                .where(namespaces)
                .execute();
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.RELEASED, false)
                .where(repositories)
                .execute();
        reads.namespaces(tx, namespaces);
        reads.repositories(tx, repositories);
        reads.resume(tx, connection.key());
    }

    /** The host is no longer read, so what we know of these must pass nothing. */
    private static void distrust(Tx tx, Condition mergeRequests) {
        MergeRequests.all(tx, MergeRequests.OPEN.and(mergeRequests))
                .forEach(open -> MergeRequests.setFactsOwed(tx, open.projectKey(), open.number(), /* owed= */ true));
    }
}
