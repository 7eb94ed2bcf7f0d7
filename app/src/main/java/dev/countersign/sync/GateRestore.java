package dev.countersign.sync;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRules;
import dev.countersign.connections.HostConnection;
import dev.countersign.engine.Wording;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Puts one repository's protection back as it was before we changed it. It is safe to repeat. */
final class GateRestore {
    private final GateJournal journal;
    private final HostSession session;
    private final GitHost host;
    private final HostRepository repository;
    private final List<String> leftovers = new ArrayList<>();

    GateRestore(GateJournal journal) {
        this.journal = journal;
        this.session = journal.session();
        this.host = session.host();
        this.repository = journal.repository();
    }

    /** Returns a sentence for each thing that it could not put back. */
    List<String> run() {
        journal.catchUp();
        session.read(tx -> GateJournal.changes(tx, journal.project()))
                .forEach((part, change) -> Leftovers.attempt(
                        leftovers, "The " + part + " could not be put back.", () -> undo(part, change)));
        Leftovers.attempt(leftovers, "Some rule may still require our status.", this::releaseStatus);
        return leftovers;
    }

    private void undo(String part, GateChange change) {
        Map<String, String> now = host.gateSettings(repository, change.rule()).get(part);
        if (now == null) {
            if (change.original() != null) {
                leftovers.add("The " + part + " has been deleted or renamed, so it was not put back.");
            }
        } else if (change.isOursAlone(now)) {
            host.setGateSettings(repository, part, null);
        } else if (change.original() == null) {
            leftovers.add("We made the " + part + ", and someone has changed it since, so it stays.");
            // It stays in the journal too, so that a later release lists it again.
            return;
        } else if (!change.undoneIn(now).equals(now)) {
            Map<String, String> wanted = change.undoneIn(now);
            host.setGateSettings(repository, part, wanted);
            Set<String> differing = GateChange.differing(
                    wanted, host.gateSettings(repository, change.rule()).getOrDefault(part, Map.of()));
            if (!differing.isEmpty()) {
                leftovers.add("In the " + part + ", the host did not put back " + String.join(", ", differing) + ".");
            }
        }
        session.write(tx -> GateJournal.forget(tx, journal.project(), part));
    }

    /** From the rules that stay although we made them, and those to which someone else added it. */
    private void releaseStatus() {
        HostConnection connection = session.connection();
        // Such a host names no status, and the setting that asks for a green pipeline has been put back.
        boolean named = connection.kind().gate() != HostKind.StatusGate.BY_PIPELINE;
        for (HostProtection rule : host.protections(repository)) {
            if (named && rule.statusFor() != null && connection.settings().standsInForPolicyBot()) {
                leftovers.add("The rule " + rule.name() + " still requires "
                        + Wording.quote(host.statusContext(rule.statusFor()))
                        + ", which only policy-bot can post now.");
            } else if (named && rule.statusFor() != null) {
                host.releaseStatus(repository, rule.name());
            }
        }
        // A mirrored rule that we have deleted would count as drift, and come back.
        Map<String, Boolean> rules = BranchGates.forcePushes(host.protections(repository));
        session.restructureAndForget(tx -> {
            Project project = Namespaces.project(tx, journal.project());
            BranchRules.mirror(tx, project, rules);
            Publications.stopFor(tx, project);
            Audit.record(
                    tx,
                    "host.restore_protection",
                    project.fullPath(),
                    Map.of("leftovers", leftovers.stream().map(Inputs::storable).toList()));
        });
    }
}
