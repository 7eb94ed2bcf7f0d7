package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static java.util.Objects.requireNonNull;

import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.connections.HostOutages;
import dev.countersign.hosts.HostException;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.platform.Actor;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Backoff;
import dev.countersign.platform.jobs.Worker;
import dev.countersign.platform.live.ChangeFeed;
import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Works through backlogs, one connection to a lane, so that a slow host delays no other and no two calls race. */
final class HostWorker implements Worker {
    private static final Logger LOG = LoggerFactory.getLogger(HostWorker.class);
    private static final Duration BATCH_TIME = Duration.ofSeconds(2);

    private record Next(HostTask task, Backlog.Item item) {}

    private final String name;
    private final List<HostTask> tasks;
    private final Transactions transactions;
    private final HostClients clients;
    private final OutageWatch outages;
    private final ChangeFeed changes;
    private final PageAddresses pages;
    private final Duration pollInterval;

    /** The tasks come most urgent first. */
    HostWorker(
            String name,
            List<HostTask> tasks,
            Transactions transactions,
            HostClients clients,
            OutageWatch outages,
            ChangeFeed changes,
            PageAddresses pages,
            Duration pollInterval) {
        this.pages = pages;
        this.changes = changes;
        this.name = name;
        this.tasks = tasks;
        this.transactions = transactions;
        this.clients = clients;
        this.outages = outages;
        this.pollInterval = pollInterval;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public boolean live() {
        return true;
    }

    @Override
    public boolean callsHosts() {
        return true;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        Set<UUID> due = new HashSet<>();
        tasks.forEach(task -> due.addAll(task.backlog().connectionsDue(tx)));
        if (!due.isEmpty()) {
            due.removeAll(HostOutages.waiting(tx));
        }
        return due;
    }

    @Override
    public void runBatch(Actor system, UUID connectionKey) {
        long started = System.nanoTime();
        boolean reachable = outages.isOver(system, connectionKey);
        while (reachable && System.nanoTime() - started < BATCH_TIME.toNanos()) {
            Optional<Next> next = transactions.read(system, tx -> next(tx, connectionKey));
            reachable = next.isPresent()
                    && run(system, connectionKey, next.get().task(), next.get().item());
        }
        // For those who follow an import.
        changes.announce(system.organizationId(), List.of(connectionKey));
    }

    /** Returns false if the connection is failing as a whole. */
    private boolean run(Actor system, UUID connectionKey, HostTask task, Backlog.Item item) {
        try {
            HostConnection connection = transactions.read(system, tx -> HostConnections.get(tx, connectionKey));
            var session = new HostSession(
                    transactions,
                    system,
                    connection,
                    clients.open(connection, task.canWait(item)),
                    pages,
                    pollInterval);
            if (connection.released()) {
                task.release(session, item);
            } else {
                task.run(session, item);
            }
        } catch (HostException e) {
            if (e.reason() == HostException.Reason.RATE_LIMITED) {
                transactions.writeAndForget(
                        system, tx -> task.backlog().postpone(tx, item, Backoff.after(0, e.retryAfter())));
                return true;
            }
            fail(system, connectionKey, task, item, e, e.retryAfter());
            return e.reason() == HostException.Reason.REFUSED || outages.check(system, connectionKey);
        } catch (RefusalException e) {
            fail(system, connectionKey, task, item, e, Duration.ZERO);
        } catch (RuntimeException e) {
            // Unless the connection, or its whole organization, has been deleted under it.
            if (transactions.read(
                    system, tx -> tx.sql().fetchExists(HOST_CONNECTIONS, HOST_CONNECTIONS.ID.eq(connectionKey)))) {
                String error = "Internal error " + item.key();
                LOG.error(error, e);
                transactions.writeAndForget(system, tx -> task.backlog().fail(tx, item, error, Duration.ZERO));
            }
        }
        return true;
    }

    private void fail(
            Actor system,
            UUID connectionKey,
            HostTask task,
            Backlog.Item item,
            RuntimeException failure,
            Duration askedFor) {
        String error = String.valueOf(failure.getMessage());
        LOG.warn("Connection {}: {}", connectionKey, error);
        transactions.writeAndForget(system, tx -> task.backlog().fail(tx, item, error, askedFor));
    }

    /** What an event asked for goes ahead of every poll. Polls go by their age, so that one kind cannot crowd out another. */
    private Optional<Next> next(Tx tx, UUID connection) {
        return each(task -> task.nextWanted(tx, connection))
                .findFirst()
                .or(() -> each(task -> task.backlog().nextToPoll(tx, connection))
                        .min(Comparator.comparing(
                                next -> requireNonNull(next.item().pollDueSince()))));
    }

    private Stream<Next> each(Function<HostTask, Optional<Backlog.Item>> due) {
        return tasks.stream().flatMap(task -> due.apply(task).map(item -> new Next(task, item)).stream());
    }
}
