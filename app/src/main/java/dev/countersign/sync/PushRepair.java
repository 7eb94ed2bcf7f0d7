package dev.countersign.sync;

import dev.countersign.audit.Audit;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.policies.BranchHolds;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** One round of bringing who may push to a repository's branches back to what its policies ask. It only tightens. */
final class PushRepair {
    private final GateJournal journal;
    private final HostSession session;
    private final GitHost host;
    private final HostRepository repository;
    private final GateState state;
    private final Project project;
    private final HostRules seen;

    PushRepair(GateJournal journal, GateState state, HostRules seen) {
        this.journal = journal;
        this.session = journal.session();
        this.host = session.host();
        this.repository = journal.repository();
        this.state = state;
        this.project = state.project();
        this.seen = seen;
    }

    void closeToPushes() {
        boolean changed = false;
        Set<String> restricted = new HashSet<>();
        for (HostBranch branch : seen.branches()) {
            HostProtection rule = seen.ruleOf(branch);
            if (rule != null
                    && state.mustBeClosed(branch.name())
                    && !rule.isClosedToAllBut(seen.mayPush(branch.name()))) {
                GatedBranch before = state.known().get(branch.name());
                if (rule.isExactlyFor(branch.name())
                        || before == null
                        || rule.name().equals(before.rule())) {
                    noteOpened(branch.name());
                    restrict(rule, branch.name(), restricted);
                } else {
                    seen.giveOwnRule(branch);
                }
                changed = true;
            }
        }
        // A wildcard rule also speaks for the branches that are yet to come.
        for (HostProtection rule : seen.rules()) {
            if (!seen.demands().preventingPushes(rule.name()).isEmpty()
                    && !rule.isClosedToAllBut(seen.mayPush(rule.name()))) {
                restrict(rule, rule.name(), restricted);
                changed = true;
            }
        }
        if (changed) {
            seen.readAll();
        }
    }

    /** For the rules that let some push: they do not come to let everyone, nor by force. */
    void narrowPushes() {
        Set<String> narrowed = new HashSet<>();
        for (HostBranch branch : seen.branches()) {
            HostProtection rule = seen.ruleOf(branch);
            GatedBranch before = state.heldTo(branch.name()).orElse(null);
            if (rule == null || before == null) {
                continue;
            }
            boolean opened = rule.pushes() == HostProtection.Pushes.ANY_WRITER && !before.openToWriters();
            boolean forced = rule.allowForcePush() && !before.forcePushes();
            if (opened || forced) {
                holdOpening(branch.name());
                if (narrowed.add(rule.name())) {
                    journal.write(rule.name(), () -> host.narrowPushes(repository, rule.name(), opened, forced));
                }
            }
        }
        if (!narrowed.isEmpty()) {
            seen.readRules();
        }
    }

    private void restrict(HostProtection rule, String branch, Set<String> restricted) {
        journal.write(rule.name(), () -> host.restrictPushes(repository, rule.name(), seen.mayPush(branch)));
        if (restricted.add(rule.name())) {
            session.write(
                    tx -> Audit.record(tx, "host.restrict_pushes", project.fullPath(), Map.of("rule", rule.name())));
        }
    }

    private void noteOpened(String branch) {
        GatedBranch before = state.known().get(branch);
        if (before != null && before.closed()) {
            holdOpening(branch);
        }
    }

    private void holdOpening(String branch) {
        session.restructureAndForget(tx -> {
            Drift.PUSHES_ALLOWED.record(tx, project, branch);
            if (seen.demands().preventingPushes(branch).isEmpty()) {
                BranchHolds.add(tx, project, BranchHolds.Kind.PUSHES_OPENED, branch, null, /* wasDefault= */ false);
            }
        });
    }
}
