package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Moves a repository's rules over to a new prefix of our status, with no moment in which neither is required. */
@Component
class StatusPrefixes {
    private final HostClients clients;
    private final ReadRequests reads;
    private final Publications publications;

    StatusPrefixes(HostClients clients, ReadRequests reads, Publications publications) {
        this.clients = clients;
        this.reads = reads;
        this.publications = publications;
    }

    @EventListener
    void on(HostConnections.SettingsChanged event) {
        Tx tx = event.tx();
        HostConnection connection = event.connection();
        String before = event.before().statusPrefix();
        if (before.equals(connection.settings().statusPrefix())) {
            return;
        }
        Condition gated = HOST_REPOSITORIES.CONNECTION_ID.eq(connection.key()).and(HOST_REPOSITORIES.GATED);
        if (connection.kind().gate() == HostKind.StatusGate.BY_PIPELINE
                && tx.sql().fetchExists(HOST_REPOSITORIES, gated)) {
            throw RefusalException.conflict(
                    "statusPrefix cannot change while projects on this host are gated: the status"
                            + " under the old name would stay in their pipelines, and block them.");
        }
        // Each repository remembers one former prefix, so a third would be left required for ever.
        if (tx.sql()
                .fetchExists(DSL.selectOne()
                        .from(HOST_REPOSITORIES)
                        .join(PROJECTS)
                        .on(PROJECTS.ID.eq(HOST_REPOSITORIES.ID))
                        .where(
                                gated,
                                HOST_REPOSITORIES.STATUS_PREFIX.ne(before),
                                HOST_REPOSITORIES.GONE.isFalse(),
                                PROJECTS.ARCHIVED.isFalse()))) {
            throw RefusalException.conflict(
                    "Some repositories have yet to take the last change of statusPrefix. Try again shortly.");
        }
        publications.want(tx, MergeRequests.OPEN.and(gated));
        reads.repositories(tx, gated);
    }

    /** Returns whether another round is needed soon. */
    boolean follow(GateJournal journal, GateState state) {
        HostSession session = journal.session();
        HostRepository repository = journal.repository();
        UUID project = state.project().key();
        String wanted = session.connection().settings().statusPrefix();
        String former =
                session.read(tx -> MirroredRepositories.row(tx, project)).getStatusPrefix();
        if (wanted.equals(former) || (former == null && !state.governed())) {
            return false;
        }
        if (former != null && session.connection().kind().gate() != HostKind.StatusGate.BY_PIPELINE) {
            GitHost before = clients.openWithPrefix(session.connection(), former);
            List<String> rules = before.protections(repository).stream()
                    .filter(rule -> rule.statusFor() != null)
                    .map(HostProtection::name)
                    .toList();
            if (state.governed()) {
                rules.forEach(rule -> journal.write(rule, () -> session.host().requireStatus(repository, rule)));
            }
            // Whoever used the new name before us may have left a success under it.
            if (!state.settled()) {
                return true;
            }
            rules.forEach(rule -> journal.write(rule, () -> before.releaseStatus(repository, rule)));
            session.write(tx -> Audit.record(
                    tx, "host.rename_status", state.project().fullPath(), Map.of("from", former, "to", wanted)));
        }
        session.write(tx -> tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.STATUS_PREFIX, wanted)
                .where(HOST_REPOSITORIES.ID.eq(project))
                .execute());
        return false;
    }
}
