package dev.countersign.sync;

import static java.util.stream.Collectors.toSet;

import dev.countersign.branches.BranchRules;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.BranchDemands;
import dev.countersign.policies.BranchHolds;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import org.springframework.stereotype.Component;

/**
 * Follows a covered branch that was renamed, or is no longer the default. It runs before either is mirrored, so that there
 * is no moment at which the branch is out from under its policies.
 */
@Component
class BranchMoves {
    private final BranchCoverage coverage;

    BranchMoves(BranchCoverage coverage) {
        this.coverage = coverage;
    }

    /** Returns the repository as it is afterwards: its default branch may have been put back. */
    HostRepository follow(HostSession session, UUID key, HostRepository repository, List<HostBranch> branches) {
        GateState state = session.read(tx -> GateState.read(tx, coverage, key));
        if (!state.governed() || state.known().isEmpty()) {
            return repository;
        }
        Set<String> present = branches.stream().map(HostBranch::name).collect(toSet());
        List<GatedBranch> vanished = state.known().values().stream()
                .filter(known -> !present.contains(known.name()))
                .toList();
        if (!vanished.isEmpty()) {
            List<HostProtection> rules = session.host().protections(repository);
            for (GatedBranch old : vanished) {
                successor(old, state, repository, branches, rules)
                        .ifPresent(
                                name -> session.restructureAndForget(tx -> renamed(tx, state, old, name, repository)));
            }
        }
        String oldDefault = state.project().defaultBranch();
        if (oldDefault.equals(repository.defaultBranch()) || !present.contains(oldDefault)) {
            return repository;
        }
        BranchDemands demands = state.demands();
        // A policy project's default branch says which file is in force, so moving it would swap every policy.
        if (!repository.archived()
                && (demands.holdsPolicyFile(oldDefault)
                        || demands.againstModifying(oldDefault, "").isPresent())) {
            session.write(tx -> Drift.DEFAULT_BRANCH_CHANGED.record(tx, state.project(), repository.defaultBranch()));
            return session.host().setDefaultBranch(repository, oldDefault);
        }
        if (sheds(demands, oldDefault, oldDefault, repository)) {
            session.restructureAndForget(tx -> BranchHolds.add(
                    tx,
                    state.project(),
                    BranchHolds.Kind.DEFAULT_CHANGED,
                    oldDefault,
                    oldDefault,
                    /* wasDefault= */ true));
        }
        return repository;
    }

    /** No event says that a branch was renamed. Its rule, its being the default, or its tip gives it away. */
    private static Optional<String> successor(
            GatedBranch old,
            GateState state,
            HostRepository repository,
            List<HostBranch> branches,
            List<HostProtection> rules) {
        Set<String> carried = rules.stream()
                .filter(rule -> old.name().equals(rule.statusFor()))
                .map(HostProtection::name)
                .collect(toSet());
        List<Predicate<HostBranch>> signs = List.of(
                branch -> carried.contains(branch.name()),
                branch -> old.name().equals(state.project().defaultBranch())
                        && branch.name().equals(repository.defaultBranch()),
                branch -> branch.sha().equals(old.sha()));
        return signs.stream()
                .flatMap(sign -> branches.stream().filter(sign))
                .map(HostBranch::name)
                .filter(name -> !state.known().containsKey(name))
                .findFirst();
    }

    private static void renamed(Tx tx, GateState state, GatedBranch old, String name, HostRepository repository) {
        Project project = state.project();
        Drift.BRANCH_RENAMED.record(tx, project, old.name() + " to " + name);
        List<BranchHolds.Hold> earlier = state.holds().stream()
                .filter(hold -> hold.name().equals(old.name()) && hold.formerName() != null)
                .toList();
        earlier.forEach(hold -> BranchHolds.drop(tx, project, hold));
        if (sheds(state.demands(), old.name(), name, repository)) {
            BranchHolds.add(
                    tx,
                    project,
                    BranchHolds.Kind.RENAMED,
                    name,
                    earlier.isEmpty() ? old.name() : earlier.get(0).formerName(),
                    old.name().equals(project.defaultBranch())
                            || earlier.stream().anyMatch(BranchHolds.Hold::wasDefault));
        }
        Map<String, GatedBranch> known = GatedBranch.of(tx, project.key());
        known.remove(old.name());
        known.put(name, old.renamed(name));
        GatedBranch.keep(tx, project.key(), known.values());
        if (state.demands().againstModifying(old.name(), "").isEmpty()) {
            BranchRules.renameMirrored(tx, project, old.name(), name);
        }
    }

    /** Rule by rule, since one policy can have several with different branches. */
    private static boolean sheds(BranchDemands demands, String before, String after, HostRepository repository) {
        BranchDemands then = demands.protecting(List.of(after)).withDefault(repository.defaultBranch());
        return demands.covering(before).stream()
                .anyMatch(policy -> !policy.bound()
                        .rulesCovering(after, then.facts())
                        .containsAll(policy.bound().rulesCovering(before, demands.facts())));
    }
}
