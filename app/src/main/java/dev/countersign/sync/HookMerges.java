package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;

import dev.countersign.branches.PushKind;
import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnections;
import dev.countersign.db.tables.records.HostMergeRequestsRecord;
import dev.countersign.decisions.MergeChecks;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostRepository;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.NotFoundException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.graphql.Check;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Decides a merge that a pre-receive hook asks about, on what the host says now. */
@Component
class HookMerges {
    private static final Duration PATIENCE = Duration.ofSeconds(20);
    private static final Duration PAUSE = Duration.ofMillis(25);

    /**
     * The answer.
     *
     * @param heads the commits that were decided on and may land
     */
    record Decided(List<String> heads, List<String> objections) {
        static Decided refused(String why) {
            return new Decided(List.of(), List.of(why));
        }
    }

    private final Transactions transactions;
    private final HostClients clients;
    private final ReadRequests reads;
    private final MergeChecks checks;

    HookMerges(Transactions transactions, HostClients clients, ReadRequests reads, MergeChecks checks) {
        this.transactions = transactions;
        this.clients = clients;
        this.reads = reads;
        this.checks = checks;
    }

    /** Empty if it is no merge. Where the host is merging several at once, the hook tells by the commits which this is. */
    Optional<Decided> decide(Actor actor, Project project, RefUpdate update) {
        String id = update.mergeRequestId();
        if (id == null && (!update.byHost() || update.creates() || update.kind() == PushKind.DELETE)) {
            return Optional.empty();
        }
        GitHost host = clients.open(transactions.read(actor, tx -> HostConnections.get(tx, update.connection())));
        HostRepository known = transactions.read(actor, tx -> MirroredRepositories.lastKnown(tx, project.key()));
        List<Long> numbers = HostClients.forCaller(() -> host.repository(known)
                .map(repository -> host.beingMerged(repository, update.branch(), id))
                .orElse(List.of()));
        if (numbers.isEmpty()) {
            return Optional.ofNullable(id)
                    .map(told -> Decided.refused(
                            "The host shows no open merge request with the id " + Inputs.quote(told) + "."));
        }
        List<Decided> each = numbers.stream()
                .map(number -> decide(actor, project, update, number))
                .toList();
        List<String> heads = each.stream().flatMap(one -> one.heads().stream()).toList();
        return Optional.of(new Decided(
                heads,
                heads.isEmpty()
                        ? each.stream()
                                .flatMap(one -> one.objections().stream())
                                .toList()
                        : List.of()));
    }

    private Decided decide(Actor actor, Project project, RefUpdate update, long number) {
        Optional<String> unread = readAgain(actor, project, update, number);
        if (unread.isPresent()) {
            return Decided.refused(unread.get());
        }
        MergeRequest mergeRequest = transactions
                .read(actor, tx -> MergeRequests.find(tx, project.key(), number))
                .orElseThrow(NotFoundException::new);
        // Facts are pending if another event has come since our own reading began. That reading is as new as this
        // merge, which is enough.
        List<String> objections = checks
                .check(actor, mergeRequest.key(), mergeRequest.headSha(), update.branch(), null)
                .reasonDetails()
                .stream()
                .filter(reason -> reason.code() != Check.Code.FACTS_PENDING)
                .map(Check.Reason::message)
                .toList();
        if (objections.isEmpty()) {
            transactions.writeAndForget(
                    actor,
                    tx -> tx.sql()
                            .update(HOST_MERGE_REQUESTS)
                            .set(HOST_MERGE_REQUESTS.HOOK_ALLOWED_SHA, mergeRequest.headSha())
                            .where(ReadRequests.rowOf(project.key(), number))
                            .execute());
        }
        return new Decided(objections.isEmpty() ? List.of(mergeRequest.headSha()) : List.of(), objections);
    }

    /**
     * Through the connection's own worker, so that an older reading cannot overtake this one.
     *
     * @return why it could not be read, if so
     */
    private Optional<String> readAgain(Actor actor, Project project, RefUpdate update, long number) {
        Condition row = ReadRequests.rowOf(project.key(), number);
        HostMergeRequestsRecord asked = transactions.write(actor, tx -> {
            reads.mergeRequest(tx, update.connection(), project.key(), number);
            return tx.sql().fetchSingle(HOST_MERGE_REQUESTS, row);
        });
        for (long started = System.nanoTime(); System.nanoTime() - started < PATIENCE.toNanos(); ) {
            LockSupport.parkNanos(PAUSE.toNanos());
            HostMergeRequestsRecord now =
                    transactions.read(actor, tx -> tx.sql().fetchSingle(HOST_MERGE_REQUESTS, row));
            if (now.getDone() >= asked.getWanted()) {
                return Optional.empty();
            }
            if (now.getFailures() > asked.getFailures()) {
                return Optional.of("The merge request could not be read from the host: " + now.getLastError());
            }
        }
        return Optional.of("The merge request could not be read from the host in " + PATIENCE.toSeconds()
                + " seconds. Try again.");
    }
}
