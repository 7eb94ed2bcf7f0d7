package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.connections.HostAccounts;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Namespaces;
import dev.countersign.platform.Tx;
import dev.countersign.policies.LinkAccounts;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Finds out from the host whether an exempt bot has pushed all of its own merge request. */
@Component
class BotPushes {
    /** A host's record of pushes can be this far behind them. */
    static final Duration RECORD_LAG = Duration.ofSeconds(10);

    private final ReadRequests reads;

    BotPushes(ReadRequests reads) {
        this.reads = reads;
    }

    /** False for anyone else's, without asking. A yes is kept for its head, since a host forgets its pushes. */
    static boolean areAllByAuthor(
            HostSession session, HostRepository repository, HostMergeRequest there, Optional<MergeRequest> onSameHead) {
        // A bot that branched from someone's unmerged work pushed that too, and the host may have forgotten who did
        // first.
        if (!isByExemptBot(session, there)
                || there.commits().stream()
                        .anyMatch(commit -> commit.author() != null
                                && !commit.author().id().equals(there.author().id()))) {
            return false;
        }
        return session.read(tx -> onSameHead.map(
                                known -> MergeRequests.facts(tx, known).solePusher()))
                        .isPresent()
                || session.host()
                        .solePusher(repository, there)
                        .filter(there.author().id()::equals)
                        .isPresent();
    }

    static boolean isByExemptBot(HostSession session, HostMergeRequest there) {
        return session.read(
                tx -> HostAccounts.usersById(tx, session.connection().key(), List.of(there.author())).values().stream()
                        .anyMatch(account -> LinkAccounts.isExemptBot(tx, account)));
    }

    @EventListener
    void on(LinkAccounts.BotsNamed event) {
        Tx tx = event.tx();
        tx.sql()
                .select(HOST_REPOSITORIES.CONNECTION_ID, MERGE_REQUESTS.PROJECT_ID, MERGE_REQUESTS.IID)
                .from(MERGE_REQUESTS)
                .join(HOST_REPOSITORIES)
                .on(HOST_REPOSITORIES.ID.eq(MERGE_REQUESTS.PROJECT_ID))
                .where(
                        MergeRequests.OPEN,
                        MERGE_REQUESTS.AUTHOR_ID.in(event.accounts()),
                        MERGE_REQUESTS.PROJECT_ID.in(
                                Namespaces.andBelow(event.namespace().key())))
                .orderBy(MERGE_REQUESTS.PROJECT_ID)
                .fetch()
                .forEach(row -> reads.mergeRequest(tx, row.value1(), row.value2(), row.value3()));
    }
}
