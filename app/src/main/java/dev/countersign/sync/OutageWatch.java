package dev.countersign.sync;

import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.connections.HostOutages;
import dev.countersign.hosts.HostException;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import java.util.Optional;
import java.util.UUID;
import org.springframework.stereotype.Component;

/**
 * Tells a host that is down, or a credential that is revoked, from one piece of work that fails. The test is the cheapest
 * call there is, so a pull request that the host chokes on cannot stop its connection.
 */
@Component
class OutageWatch {
    private final Transactions transactions;
    private final HostClients clients;
    private final ReadRequests reads;

    OutageWatch(Transactions transactions, HostClients clients, ReadRequests reads) {
        this.transactions = transactions;
        this.clients = clients;
        this.reads = reads;
    }

    /** True too if there was none. */
    boolean isOver(Actor system, UUID connection) {
        return !transactions.read(system, tx -> HostOutages.has(tx, connection))
                || (transactions.write(system, tx -> HostOutages.takeTurn(tx, connection))
                        && check(system, connection));
    }

    /** Asks the host, notes the start or the end of an outage, and returns whether work can go on. */
    boolean check(Actor system, UUID key) {
        Optional<HostConnection> found = transactions.read(system, tx -> HostConnections.find(tx, key));
        if (found.isEmpty()) {
            return false;
        }
        HostConnection connection = found.get();
        try {
            clients.open(connection).self();
        } catch (HostException e) {
            // A host that counts our calls is up, and knows us.
            if (e.reason() != HostException.Reason.RATE_LIMITED) {
                transactions.writeAndForget(system, tx -> HostOutages.note(tx, connection, e));
                return false;
            }
        }
        transactions.writeAndForget(system, tx -> {
            if (HostOutages.end(tx, connection)) {
                reads.resume(tx, key);
            }
        });
        return true;
    }
}
