package dev.countersign.sync;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.connections.HostAccounts;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.policies.BranchDemands;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A repository's branches and protection rules during one round of repairs, which read them again after each change. */
final class HostRules {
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
    private @Nullable HostException refusal;

    HostRules(GateJournal journal, GateState state, List<HostBranch> branches) {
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

    List<HostBranch> branches() {
        return branches;
    }

    BranchDemands demands() {
        return demands;
    }

    @Nullable
    HostProtection ruleOf(HostBranch branch) {
        return rules.get(branch.rule());
    }

    boolean hasRule(String name) {
        return rules.containsKey(name);
    }

    /** Whether the rule has appeared during this round. */
    boolean isNew(String rule) {
        return created.contains(rule);
    }

    Collection<HostProtection> rules() {
        return rules.values();
    }

    /** Why some branch could not be given its own rule. Any writer can make a branch, so that must not stop the rest. */
    @Nullable
    HostException refusal() {
        return refusal;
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

    void giveOwnRule(HostBranch branch) {
        GatedBranch before = state.known().get(branch.name());
        try {
            journal.write(branch.name(), () -> host.protect(repository, branch.name()));
        } catch (HostException e) {
            e.rethrowUnlessRefused();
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

    Set<String> mayPush(String branch) {
        return mayPush.computeIfAbsent(
                branch,
                name -> session.read(
                        tx -> HostAccounts.loginsOf(tx, session.connection().key(), demands.mayPush(tx, name))));
    }

    void readAll() {
        branches = host.branches(repository);
        Set<String> before = Set.copyOf(rules.keySet());
        readRules();
        rules.keySet().stream().filter(name -> !before.contains(name)).forEach(created::add);
    }

    void readRules() {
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
