package dev.countersign.sync;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRule;
import dev.countersign.connections.HostAccounts;
import dev.countersign.engine.BranchPattern;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.policies.BranchDemands;
import dev.countersign.policies.BranchHolds;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One round of bringing a repository's protection up to what its policies ask, and back to what it was. It only tightens. */
final class GateRepair {
    /** A branch was renamed or deleted during the round. Going on would lose the signs by which {@link BranchMoves} follows it. */
    static final class OvertakenException extends RuntimeException {}

    private final GateJournal journal;
    private final HostSession session;
    private final GitHost host;
    private final HostRepository repository;
    private final GateState state;
    private final Project project;
    private final Map<String, Set<String>> mayPush = new HashMap<>();
    private final Set<String> created = new HashSet<>();

    private final Set<String> watched;
    private BranchDemands demands;
    private List<HostBranch> branches;
    private Map<String, HostProtection> rules = Map.of();
    private boolean waiting;
    private @Nullable HostException refusal;

    GateRepair(GateJournal journal, GateState state, List<HostBranch> branches) {
        this.journal = journal;
        this.session = journal.session();
        this.host = session.host();
        this.repository = journal.repository();
        this.state = state;
        this.project = state.project();
        this.demands = state.demands();
        this.branches = branches;
        this.watched = branches.stream()
                .map(HostBranch::name)
                .filter(state.known()::containsKey)
                .collect(toSet());
        readRules();
    }

    Collection<HostProtection> rules() {
        return rules.values();
    }

    /** Whether something was put off until the host shows the present verdicts. */
    boolean isWaiting() {
        return waiting;
    }

    /** Why some branch could not be given its own rule. Any writer can make a branch, so that must not stop the rest. */
    @Nullable
    HostException refusal() {
        return refusal;
    }

    /** For a project that no policy reaches too, since branch rules can be made through our API. */
    void protectBranches() {
        List<String> ours = state.rules().stream()
                .filter(rule -> !rule.mirrored())
                .map(BranchRule::name)
                .toList();
        boolean changed = false;
        for (HostBranch branch : branches) {
            HostProtection rule = rules.get(branch.rule());
            // A wildcard rule's branches share one status, so a pass for one of them would open the one that a policy
            // names.
            if (rule == null
                    ? demands.needsOwnRule(branch.name()) || BranchPattern.matchesAny(ours, branch.name())
                    : demands.needsOwnRule(branch.name()) && !rule.isExactlyFor(branch.name())) {
                giveOwnRule(branch);
                changed = true;
            }
        }
        if (changed) {
            readAll();
        }
    }

    /** Whatever the host says in the meantime, the mirrored rule keeps its branches under their policies. */
    void restoreDeletedRules() {
        List<String> deleted = state.rules().stream()
                .filter(rule -> rule.mirrored() && !rules.containsKey(rule.name()))
                .map(BranchRule::name)
                .filter(name -> demands.covers(name) || !under(name).isEmpty())
                .filter(name -> !letsGo(name) && !outlivesItsBranch(name))
                .toList();
        for (String name : deleted) {
            session.restructureAndForget(tx -> {
                Drift.RULE_DELETED.record(tx, project, name);
                if (!isLocked(name) && !demands.needsOwnRule(name)) {
                    BranchHolds.add(tx, project, BranchHolds.Kind.UNPROTECTED, name, null, /* wasDefault= */ false);
                }
            });
            boolean open = !under(name).isEmpty() && under(name).stream().allMatch(GatedBranch::openToWriters);
            journal.write(name, () -> host.createRule(repository, name, open));
        }
        if (!deleted.isEmpty()) {
            readAll();
        }
    }

    void closeToPushes() {
        boolean changed = false;
        Set<String> restricted = new HashSet<>();
        for (HostBranch branch : branches) {
            HostProtection rule = rules.get(branch.rule());
            if (rule != null && state.mustBeClosed(branch.name()) && !rule.isClosedToAllBut(mayPush(branch.name()))) {
                GatedBranch before = state.known().get(branch.name());
                if (rule.isExactlyFor(branch.name())
                        || before == null
                        || rule.name().equals(before.rule())) {
                    noteOpened(branch.name());
                    restrict(rule, branch.name(), restricted);
                } else {
                    giveOwnRule(branch);
                }
                changed = true;
            }
        }
        // A wildcard rule also speaks for the branches that are yet to come.
        for (HostProtection rule : rules.values()) {
            if (!demands.preventingPushes(rule.name()).isEmpty() && !rule.isClosedToAllBut(mayPush(rule.name()))) {
                restrict(rule, rule.name(), restricted);
                changed = true;
            }
        }
        if (changed) {
            readAll();
        }
    }

    /** For the rules that let some push: they do not come to let everyone, nor by force. */
    void narrowPushes() {
        Set<String> narrowed = new HashSet<>();
        for (HostBranch branch : branches) {
            HostProtection rule = rules.get(branch.rule());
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
            readRules();
        }
    }

    void requireStatus() {
        boolean changed = false;
        for (HostProtection rule : rules.values()) {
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
            readRules();
        }
    }

    /** The one thing that we take back, since nobody would post the status. */
    void releaseStatus() {
        for (HostProtection rule : rules.values()) {
            if (rule.statusFor() != null) {
                journal.write(rule.name(), () -> host.releaseStatus(repository, rule.name()));
                session.write(
                        tx -> Audit.record(tx, "host.release_status", project.fullPath(), Map.of("rule", rule.name())));
            }
        }
        waiting = !state.settled();
    }

    /** The covered branches as they stand now. */
    List<GatedBranch> outcome() {
        List<GatedBranch> covered = new ArrayList<>();
        for (HostBranch branch : branches) {
            HostProtection rule = rules.get(branch.rule());
            if (rule != null && demands.covers(branch.name())) {
                covered.add(new GatedBranch(
                        branch.name(),
                        branch.sha(),
                        rule.name(),
                        rule.gated(),
                        rule.isClosedToAllBut(rule.pushers().isEmpty() ? Set.of() : mayPush(branch.name())),
                        rule.pushes() == HostProtection.Pushes.ANY_WRITER,
                        rule.allowForcePush()));
            }
        }
        return covered;
    }

    private void giveOwnRule(HostBranch branch) {
        GatedBranch before = state.known().get(branch.name());
        try {
            journal.write(branch.name(), () -> host.protect(repository, branch.name()));
        } catch (HostException e) {
            if (e.reason() != HostException.Reason.REFUSED) {
                throw e;
            }
            refusal = e;
            return;
        }
        session.write(tx -> {
            if (before != null && !Objects.equals(before.rule(), branch.rule()) && !created.contains(before.rule())) {
                (branch.rule() == null ? Drift.RULE_DELETED : Drift.RULE_DISPLACED).record(tx, project, branch.name());
            }
            Audit.record(tx, "host.protect_branch", project.fullPath(), Map.of("branch", branch.name()));
        });
    }

    private void restrict(HostProtection rule, String branch, Set<String> restricted) {
        journal.write(rule.name(), () -> host.restrictPushes(repository, rule.name(), mayPush(branch)));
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
            if (demands.preventingPushes(branch).isEmpty()) {
                BranchHolds.add(tx, project, BranchHolds.Kind.PUSHES_OPENED, branch, null, /* wasDefault= */ false);
            }
        });
    }

    /** As opposed to a rule that is new, or that we have just put back. */
    private boolean hasDrifted(HostProtection rule) {
        return !created.contains(rule.name())
                && branches.stream()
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
                && demands.needsOwnRule(rule)
                && !isLocked(rule)
                && branches.stream().noneMatch(branch -> branch.name().equals(rule));
    }

    private boolean isLocked(String rule) {
        return Stream.concat(Stream.of(rule), under(rule).stream().map(GatedBranch::name))
                .anyMatch(name -> demands.againstModifying(name, "").isPresent());
    }

    private List<GatedBranch> under(String rule) {
        return state.known().values().stream()
                .filter(branch -> rule.equals(branch.rule()) && demands.covers(branch.name()))
                .toList();
    }

    private Set<String> mayPush(String branch) {
        return mayPush.computeIfAbsent(
                branch,
                name -> session.read(
                        tx -> HostAccounts.loginsOf(tx, session.connection().key(), demands.mayPush(tx, name))));
    }

    private void readAll() {
        branches = host.branches(repository);
        Set<String> before = Set.copyOf(rules.keySet());
        readRules();
        rules.keySet().stream().filter(name -> !before.contains(name)).forEach(created::add);
    }

    private void readRules() {
        rules = new HashMap<>(host.protections(repository).stream()
                .collect(toMap(HostProtection::name, rule -> rule, (one, other) -> one)));
        long stillThere = branches.stream()
                .filter(branch ->
                        watched.contains(branch.name()) && (branch.rule() == null || rules.containsKey(branch.rule())))
                .count();
        if (stillThere < watched.size()) {
            throw new OvertakenException();
        }
        // The host's patterns are not ours, so its word that a branch is protected is taken as it stands.
        demands = state.demands()
                .protecting(rules.keySet())
                .protecting(branches.stream()
                        .filter(branch -> branch.rule() != null)
                        .map(HostBranch::name)
                        .toList());
    }
}
