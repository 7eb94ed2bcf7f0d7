package dev.countersign.sync;

import dev.countersign.connections.CiAccounts;
import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostConnection;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.scans.BranchCommits;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Function;

/** A connection in use, with the way to its organization's data. Calls to the host are made between transactions. */
record HostSession(
        Transactions transactions,
        Actor system,
        HostConnection connection,
        GitHost host,
        PageAddresses pages,
        Duration pollInterval) {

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

    URI pageOf(UUID mergeRequest) {
        return read(tx -> pages.mergeRequest(tx, mergeRequest));
    }

    Instant nextPoll(Tx tx) {
        return tx.now().plus(pollInterval);
    }

    /** The user for each account's id. The organization is locked only if some user has to be created. */
    Map<String, UUID> users(Collection<HostAccount> accounts) {
        return read(tx -> HostAccounts.known(tx, connection.key(), accounts))
                .orElseGet(() -> restructure(tx -> HostAccounts.adopt(tx, connection.key(), accounts)));
    }

    /** The same for accounts as they once were: one that we know keeps the login that we know it by. */
    Map<String, UUID> usersKeepingLogins(Collection<HostAccount> accounts) {
        Map<String, UUID> users = new HashMap<>(read(tx -> HostAccounts.usersById(tx, connection.key(), accounts)));
        List<HostAccount> others = accounts.stream()
                .filter(account -> !users.containsKey(account.id()))
                .toList();
        if (!others.isEmpty()) {
            users.putAll(users(others));
        }
        return users;
    }

    UUID ciAccount() {
        return read(tx -> CiAccounts.find(tx, connection.key()))
                .orElseGet(() -> restructure(tx -> CiAccounts.ensure(tx, connection)));
    }

    /** Whether the run is of a protected branch, on a commit that is on that branch. Only such a run can make a finding old. */
    boolean isOfProtectedBranch(Project project, HostRepository repository, HostRun run) {
        String branch = run.branch();
        // A tag can have a branch's name, so the commit has to bear it out.
        return branch != null
                && read(tx -> BranchCommits.isGuarded(tx, project, branch))
                && host.branch(repository, branch)
                        .filter(tip -> tip.sha().equals(run.sha()) || host.reaches(repository, tip.sha(), run.sha()))
                        .isPresent();
    }

    /** Asks the host for the project's repository by its id. Empty when it is gone. */
    Optional<HostRepository> repository(UUID project) {
        HostRepository known = read(tx -> MirroredRepositories.lastKnown(tx, project));
        Optional<HostRepository> found = host.repository(known);
        write(tx -> MirroredRepositories.confirm(tx, project, found.equals(Optional.of(known))));
        return found;
    }

    /** The same, with no call if the host has just confirmed it and the work has not failed since. */
    Optional<HostRepository> recentRepository(UUID project, Backlog.Item item) {
        return read(tx -> MirroredRepositories.justConfirmed(tx, project))
                .filter(known -> item.failures() == 0)
                .or(() -> repository(project));
    }
}
