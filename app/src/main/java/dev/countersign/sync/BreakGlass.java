package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostAccounts;
import dev.countersign.connections.HostConnection;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchDemands;
import dev.countersign.policies.LinkAccounts;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Gives a repository's break-glass accounts to its host's bypass lists and to its pre-receive hook, which need them when we are down. */
final class BreakGlass {
    /** We ask the host for a branch of this name to make the hook call us, and then refuse it. */
    static final String PROBE = "countersign-hook-refresh";

    /** What the hook keeps while no policy binds, so that our outage blocks nobody there. */
    static final String EVERYONE = "*";

    /** The hook has been sent a new list, and has not yet shown that it kept it. */
    static final String UNCONFIRMED = "?";

    private BreakGlass() {}

    /** What the hook should keep: the accounts' ids on the host, with spaces between. */
    static String forHook(Tx tx, HostConnection connection, BranchDemands demands) {
        return connection.released() || demands.governance().isEmpty()
                ? EVERYONE
                : ids(accounts(tx, connection, demands));
    }

    static boolean includes(Tx tx, BranchDemands demands, @Nullable UUID user) {
        return user != null
                && !demands.governance().isEmpty()
                && LinkAccounts.breakGlass(tx, demands.project(), demands.governance())
                        .contains(Users.get(tx, user).key());
    }

    /** Whoever else is on a rule's bypass list could merge past us, and is taken off. */
    static void keep(GateJournal journal, GateState state, Collection<HostProtection> rules, Troubles troubles) {
        HostSession session = journal.session();
        Project project = state.project();
        List<HostAccount> accounts = session.read(tx -> accounts(tx, session.connection(), state.demands()));
        Set<String> wanted = accounts.stream().map(session.host()::bypassKey).collect(toSet());
        boolean unchanged = session.read(tx -> MirroredRepositories.row(tx, project.key()))
                .getBreakGlass()
                .equals(ids(accounts));
        for (HostProtection rule : rules) {
            Set<String> listed = rule.bypassers();
            if (listed != null && !listed.equals(wanted)) {
                boolean drifted = unchanged
                        && !wanted.containsAll(listed)
                        && state.known().values().stream()
                                .anyMatch(known ->
                                        known.requiresStatus() && rule.name().equals(known.rule()));
                troubles.attempt(() -> {
                    if (drifted) {
                        session.write(tx -> Drift.BYPASS_ALLOWED.record(tx, project, rule.name()));
                    }
                    journal.write(
                            rule.name(), () -> session.host().setBypass(journal.repository(), rule.name(), accounts));
                    session.write(tx -> Audit.record(
                            tx,
                            "host.set_bypass",
                            project.fullPath(),
                            Map.of(
                                    "rule",
                                    rule.name(),
                                    "logins",
                                    accounts.stream().map(HostAccount::login).toList())));
                });
            }
        }
        if (!unchanged) {
            session.write(tx -> tx.sql()
                    .update(HOST_REPOSITORIES)
                    .set(HOST_REPOSITORIES.BREAK_GLASS, ids(accounts))
                    .where(HOST_REPOSITORIES.ID.eq(project.key()))
                    .execute());
        }
        troubles.attempt(() -> refreshHook(journal, ids(accounts)));
    }

    /** A hook learns only when it runs. The first call gives it the list, and the second shows that it has kept it. */
    static void refreshHook(GateJournal journal, String wanted) {
        HostSession session = journal.session();
        for (int call = 0; call < 2; call++) {
            String kept = session.read(tx -> MirroredRepositories.row(tx, journal.project()))
                    .getHookBreakGlass();
            if (kept == null || kept.equals(wanted)) {
                return;
            }
            HostRepository repository = journal.repository();
            Optional<HostBranch> start = session.host().branch(repository, repository.defaultBranch());
            if (start.isEmpty()) {
                return;
            }
            try {
                session.host().createBranch(repository, PROBE, start.get().sha());
            } catch (HostException e) {
                // Hosts differ in how they report a hook's refusal.
                if (e.reason() == HostException.Reason.RATE_LIMITED) {
                    throw e;
                }
                continue;
            }
            // Nothing refused it, so the hook has been removed.
            session.write(tx -> tx.sql()
                    .update(HOST_REPOSITORIES)
                    .setNull(HOST_REPOSITORIES.HOOK_BREAK_GLASS)
                    .setNull(HOST_REPOSITORIES.HOOK_SEEN_AT)
                    .where(HOST_REPOSITORIES.ID.eq(journal.project()))
                    .execute());
            session.host().deleteBranch(journal.repository(), PROBE);
        }
    }

    /** Only those whom the host lets into the repository, since its lists take no others. */
    private static List<HostAccount> accounts(Tx tx, HostConnection connection, BranchDemands demands) {
        Set<UUID> persons = LinkAccounts.breakGlass(tx, demands.project(), demands.governance());
        return persons.isEmpty()
                ? List.of()
                : HostAccounts.ofMembers(tx, connection.key(), demands.project().key(), persons).values().stream()
                        .sorted(Comparator.comparing(HostAccount::id))
                        .toList();
    }

    private static String ids(List<HostAccount> accounts) {
        return accounts.stream().map(HostAccount::id).collect(joining(" "));
    }
}
