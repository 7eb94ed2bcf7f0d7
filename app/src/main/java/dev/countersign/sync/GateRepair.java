package dev.countersign.sync;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRule;
import dev.countersign.engine.BranchPattern;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.policies.BranchHolds;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One round of bringing a repository's rules and required status up to what its policies ask, and back to what it was. It only tightens, but for our own status. */
final class GateRepair {

    private final GateJournal journal;
    private final HostSession session;
    private final GitHost host;
    private final HostRepository repository;
    private final GateState state;
    private final Project project;
    private final HostRules seen;
    private boolean waiting;

    GateRepair(GateJournal journal, GateState state, HostRules seen) {
        this.journal = journal;
        this.session = journal.session();
        this.host = session.host();
        this.repository = journal.repository();
        this.state = state;
        this.project = state.project();
        this.seen = seen;
    }

    /** Whether something was put off until the host shows the present verdicts. */
    boolean isWaiting() {
        return waiting;
    }

    /** For a project that no policy reaches too, since branch rules can be made through our API. */
    void protectBranches() {
        List<String> ours = state.rules().stream()
                .filter(rule -> !rule.mirrored())
                .map(BranchRule::name)
                .toList();
        boolean changed = false;
        for (HostBranch branch : seen.branches()) {
            HostProtection rule = seen.ruleOf(branch);
            // A wildcard rule's branches share one status, so a pass for one of them would open the one that a policy
            // names.
            if (rule == null
                    ? seen.demands().needsOwnRule(branch.name()) || BranchPattern.matchesAny(ours, branch.name())
                    : seen.demands().needsOwnRule(branch.name()) && !rule.isExactlyFor(branch.name())) {
                seen.giveOwnRule(branch);
                changed = true;
            }
        }
        if (changed) {
            seen.readAll();
        }
    }

    /** Whatever the host says in the meantime, the mirrored rule keeps its branches under their policies. */
    void restoreDeletedRules() {
        List<String> deleted = state.rules().stream()
                .filter(rule -> rule.mirrored() && !seen.hasRule(rule.name()))
                .map(BranchRule::name)
                .filter(name -> seen.demands().covers(name) || !under(name).isEmpty())
                .filter(name -> !letsGo(name) && !outlivesItsBranch(name))
                .toList();
        for (String name : deleted) {
            session.restructureAndForget(tx -> {
                Drift.RULE_DELETED.record(tx, project, name);
                if (!isLocked(name) && !seen.demands().needsOwnRule(name)) {
                    BranchHolds.add(tx, project, BranchHolds.Kind.UNPROTECTED, name, null, /* wasDefault= */ false);
                }
            });
            boolean open = !under(name).isEmpty() && under(name).stream().allMatch(GatedBranch::openToWriters);
            journal.write(name, () -> host.createRule(repository, name, open));
        }
        if (!deleted.isEmpty()) {
            seen.readAll();
        }
    }

    void requireStatus() {
        boolean changed = false;
        for (HostProtection rule : seen.rules()) {
            if (rule.gated()) {
                continue;
            }
            // Before we saw the rename, a pass may have been posted under the new name. The old one blocks until it is
            // withdrawn.
            if (rule.statusFor() != null && !rule.statusFor().equals(rule.name()) && !state.settled()) {
                waiting = true;
                continue;
            }
            List<String> dropped = new ArrayList<>();
            journal.write(rule.name(), () -> dropped.addAll(host.requireStatus(repository, rule.name())));
            changed = true;
            session.write(tx -> {
                if (hasDrifted(rule)) {
                    Drift.STATUS_NOT_REQUIRED.record(tx, project, rule.name());
                }
                Audit.record(
                        tx,
                        "host.require_status",
                        project.fullPath(),
                        Map.of("rule", rule.name(), "droppedChecks", dropped));
            });
        }
        if (changed) {
            seen.readRules();
        }
    }

    /** The one thing that we take back, since nobody would post the status. Under policy-bot's name too, unlike a release, which hands over to policy-bot. */
    void releaseStatus() {
        for (HostProtection rule : seen.rules()) {
            if (rule.statusFor() != null) {
                journal.write(rule.name(), () -> host.releaseStatus(repository, rule.name()));
                session.write(
                        tx -> Audit.record(tx, "host.release_status", project.fullPath(), Map.of("rule", rule.name())));
            }
        }
        waiting = !state.settled();
    }

    /** As opposed to a rule that is new, or that we have just put back. */
    private boolean hasDrifted(HostProtection rule) {
        return !seen.isNew(rule.name())
                && seen.branches().stream()
                        .filter(branch -> rule.name().equals(branch.rule()))
                        .map(branch -> state.known().get(branch.name()))
                        .anyMatch(before -> before != null && before.requiresStatus());
    }

    private boolean letsGo(String rule) {
        return state.accepted(BranchHolds.Kind.UNPROTECTED, rule).isPresent() && !isLocked(rule);
    }

    /** A policy names the branch, so it would get a new rule if it came back. */
    private boolean outlivesItsBranch(String rule) {
        return !rule.contains("*")
                && seen.demands().needsOwnRule(rule)
                && !isLocked(rule)
                && seen.branches().stream().noneMatch(branch -> branch.name().equals(rule));
    }

    private boolean isLocked(String rule) {
        return Stream.concat(Stream.of(rule), under(rule).stream().map(GatedBranch::name))
                .anyMatch(name -> seen.demands().againstModifying(name, "").isPresent());
    }

    private List<GatedBranch> under(String rule) {
        return state.known().values().stream()
                .filter(branch -> rule.equals(branch.rule()) && seen.demands().covers(branch.name()))
                .toList();
    }
}
