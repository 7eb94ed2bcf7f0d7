package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostConnection;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostRepository;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;

/** A connection in use, with the way to its organization's data. Calls to the host are made between transactions. */
record HostSession(
        Transactions transactions, Actor system, HostConnection connection, GitHost host, Duration pollInterval) {

    <T> T read(Function<Tx, T> work) {
        return transactions.read(system, work);
    }

    void write(Consumer<Tx> work) {
        transactions.writeAndForget(system, work);
    }

    <T> T restructure(Function<Tx, T> work) {
        return transactions.restructure(system, work);
    }

    void restructureAndForget(Consumer<Tx> work) {
        transactions.restructureAndForget(system, work);
    }

    Instant nextPoll(Tx tx) {
        return tx.now().plus(pollInterval);
    }

    /** The user for each account's id. The organization is locked only if some user has to be created. */
    Map<String, UUID> users(Collection<HostAccount> accounts) {
        return read(tx -> HostAccounts.known(tx, connection.key(), accounts))
                .orElseGet(() -> restructure(tx -> HostAccounts.adopt(tx, connection.key(), accounts)));
    }

    /**
     * Asks the host for the project's repository by its id. A stored name could by now be another repository's.
     * Empty when it is gone.
     */
    Optional<HostRepository> repository(UUID project) {
        return read(tx -> tx.sql().fetchOptional(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(project)))
                .flatMap(row -> host.repository(row.getExternalId()));
    }
}
