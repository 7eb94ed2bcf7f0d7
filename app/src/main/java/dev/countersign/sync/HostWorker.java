package dev.countersign.sync;

import static dev.countersign.db.Tables.ORGANIZATIONS;
import static java.util.stream.Collectors.toSet;

import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.HostException;
import dev.countersign.platform.Actor;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Worker;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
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
    private final Duration pollInterval;

    /** The tasks come most urgent first. */
    HostWorker(
            String name, List<HostTask> tasks, Transactions transactions, HostClients clients, Duration pollInterval) {
        this.name = name;
        this.tasks = tasks;
        this.transactions = transactions;
        this.clients = clients;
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
    public Collection<UUID> lanesDue(Tx tx) {
        return tasks.stream()
                .flatMap(task -> task.backlog().connectionsDue(tx).stream())
                .collect(toSet());
    }

    @Override
    public void runBatch(Actor system, UUID connectionKey) {
        long started = System.nanoTime();
        while (System.nanoTime() - started < BATCH_TIME.toNanos()) {
            Optional<Next> next = transactions.read(system, tx -> next(tx, connectionKey));
            if (next.isEmpty()) {
                return;
            }
            run(system, connectionKey, next.get());
        }
    }

    private void run(Actor system, UUID connectionKey, Next next) {
        String error;
        try {
            HostConnection connection = transactions.read(system, tx -> HostConnections.get(tx, connectionKey));
            next.task()
                    .run(
                            new HostSession(transactions, system, connection, clients.open(connection), pollInterval),
                            next.item());
            return;
        } catch (HostException | RefusalException e) {
            error = String.valueOf(e.getMessage());
            LOG.warn("Connection {}: {}", connectionKey, error);
        } catch (RuntimeException e) {
            if (!transactions.read(
                    system, tx -> tx.sql().fetchExists(ORGANIZATIONS))) { // The organization has been deleted under it.
                return;
            }
            error = "Internal error " + next.item().key();
            LOG.error(error, e);
        }
        String reason = error;
        transactions.writeAndForget(system, tx -> next.task().backlog().fail(tx, next.item(), reason));
    }

    /** What an event asked for goes ahead of every poll. */
    private Optional<Next> next(Tx tx, UUID connection) {
        return first(task -> task.backlog().nextWanted(tx, connection))
                .or(() -> first(task -> task.backlog().nextToPoll(tx, connection)));
    }

    private Optional<Next> first(Function<HostTask, Optional<Backlog.Item>> due) {
        return tasks.stream()
                .flatMap(task -> due.apply(task).map(item -> new Next(task, item)).stream())
                .findFirst();
    }
}
