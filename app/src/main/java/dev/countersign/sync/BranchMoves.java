package dev.countersign.sync;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.countersign.audit.Audit;
import dev.countersign.branches.BranchRules;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostKind;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.BranchDemands;
import dev.countersign.policies.BranchHolds;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Predicate;
import org.springframework.stereotype.Component;

/**
 * Follows a covered branch that was renamed, deleted or replaced as the default, or puts it back. It runs before any of
 * that is mirrored, so that the branch does not get out from under its policies in between.
 */
@Component
class BranchMoves {

    private final BranchCoverage coverage;

    BranchMoves(BranchCoverage coverage) {
        this.coverage = coverage;
    }

    /** The repository and its branches, after whatever had to be put back. */
    record Standing(HostRepository repository, List<HostBranch> branches) {}

    Standing follow(HostSession session, UUID key, HostRepository found) {
        Standing standing = new Standing(found, session.host().branches(found));
        GateState state = session.read(tx -> GateState.read(tx, coverage, key));
        if (!state.governed() || standing.branches().isEmpty() || state.known().isEmpty()) {
            return standing;
        }
        Map<String, String> tips = standing.branches().stream().collect(toMap(HostBranch::name, HostBranch::sha));
        List<GatedBranch> moved = state.known().values().stream()
                .filter(known -> !known.sha().equals(tips.get(known.name())))
                .toList();
        List<HostProtection> rules =
                moved.isEmpty() ? List.of() : session.host().protections(found);
        Map<String, String> renames = new HashMap<>();
        boolean putBack = false;
        for (GatedBranch old : moved) {
            boolean vanished = !tips.containsKey(old.name());
            Optional<HostBranch> successor = successor(old, vanished, state, standing, rules);
            if (vanished && !found.archived() && putBack(session, state, found, old, successor)) {
                putBack = true;
            } else if (successor.isPresent()) {
                renames.put(old.name(), successor.get().name());
                session.restructureAndForget(tx -> {
                    renamed(tx, state, old, successor.get(), found);
                    if (session.connection().kind().gate() == HostKind.StatusGate.BY_NAME
                            && old.name().equals(old.rule())) {
                        GateJournal.followRename(
                                tx, key, old.name(), successor.get().name());
                    }
                });
            }
        }
        if (putBack) {
            standing = new Standing(
                    session.host().repository(found).orElse(found),
                    session.host().branches(found));
        }
        return new Standing(followDefault(session, state, standing, renames), standing.branches());
    }

    private static HostRepository followDefault(
            HostSession session, GateState state, Standing standing, Map<String, String> renames) {
        HostRepository repository = standing.repository();
        String former = state.project().defaultBranch();
        String name = renames.getOrDefault(former, former);
        Optional<HostBranch> branch = standing.branches().stream()
                .filter(each -> each.name().equals(name))
                .findFirst();
        if (name.equals(repository.defaultBranch()) || branch.isEmpty()) {
            return repository;
        }
        if (!repository.archived() && mustStay(state.demands(), former)) {
            session.write(tx -> Drift.DEFAULT_BRANCH_CHANGED.record(tx, state.project(), repository.defaultBranch()));
            return session.host().setDefaultBranch(repository, name);
        }
        if (name.equals(former) && sheds(state.demands(), former, branch.get(), repository)) {
            session.restructureAndForget(tx -> BranchHolds.add(
                    tx, state.project(), BranchHolds.Kind.DEFAULT_CHANGED, former, former, /* wasDefault= */ true));
        }
        return repository;
    }

    /** A policy project's default branch says which file is in force, so replacing it would swap every policy. */
    private static boolean mustStay(BranchDemands demands, String branch) {
        return demands.holdsPolicyFile(branch)
                || demands.againstModifying(branch, "").isPresent();
    }

    /** Whether it is back. If the host refuses, the rename is followed or the deletion recorded like any other. */
    private static boolean putBack(
            HostSession session,
            GateState state,
            HostRepository repository,
            GatedBranch old,
            Optional<HostBranch> successor) {
        try {
            if (successor.isEmpty() && mustStay(state.demands(), old.name())) {
                session.host().createBranch(repository, old.name(), old.sha());
                session.write(tx -> {
                    Drift.BRANCH_DELETED.record(tx, state.project(), old.name());
                    BranchWatch.recordDeletion(tx, state.project(), old);
                });
                return true;
            }
            if (successor.isPresent()
                    && state.demands().againstModifying(old.name(), "").isPresent()) {
                String name = successor.get().name();
                session.host().renameBranch(repository, name, old.name());
                session.write(tx -> Drift.BRANCH_RENAMED.record(tx, state.project(), old.name() + " to " + name));
                return true;
            }
        } catch (HostException e) {
            e.rethrowUnlessRefused();
            session.write(tx -> Audit.record(
                    tx,
                    "host.restore_refused",
                    state.project().fullPath(),
                    Map.of(
                            "branch",
                            old.name(),
                            "sha",
                            old.sha(),
                            "reason",
                            Inputs.storable(String.valueOf(e.getMessage())))));
        }
        return false;
    }

    /**
     * No event says that a branch was renamed. The rule that went with it gives it away, even if another branch has
     * taken its name since. So does its tip, under a name that is new.
     */
    private static Optional<HostBranch> successor(
            GatedBranch old, boolean vanished, GateState state, Standing standing, List<HostProtection> rules) {
        Set<String> carried = rules.stream()
                .filter(rule -> old.name().equals(rule.statusFor()))
                .map(HostProtection::name)
                .collect(toSet());
        Predicate<HostBranch> hasItsTip = branch -> vanished
                && branch.sha().equals(old.sha())
                && !state.branchNames().contains(branch.name());
        List<Predicate<HostBranch>> signs = List.of(
                branch -> carried.contains(branch.name()),
                hasItsTip.and(
                        branch -> branch.name().equals(standing.repository().defaultBranch())),
                hasItsTip);
        return signs.stream()
                .flatMap(sign -> standing.branches().stream().filter(sign))
                .filter(branch -> !state.known().containsKey(branch.name()))
                .findFirst();
    }

    private static void renamed(
            Tx tx, GateState state, GatedBranch old, HostBranch successor, HostRepository repository) {
        String name = successor.name();
        Project project = state.project();
        Drift.BRANCH_RENAMED.record(tx, project, old.name() + " to " + name);
        List<BranchHolds.Hold> earlier = state.holds().stream()
                .filter(hold -> hold.name().equals(old.name()) && hold.formerName() != null)
                .toList();
        earlier.forEach(hold -> BranchHolds.drop(tx, project, hold));
        if (sheds(state.demands(), old.name(), successor, repository)) {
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
        // A branch that has the old name from now on is a new one.
        GateState.keepBranchNames(
                tx,
                project.key(),
                state.branchNames().stream()
                        .filter(each ->
                                known.containsKey(each) || !state.known().containsKey(each))
                        .toList());
        if (state.demands().againstModifying(old.name(), "").isEmpty()) {
            BranchRules.renameMirrored(tx, project, old.name(), name);
        }
    }

    /** Rule by rule, since one policy can have several with different branches. */
    private static boolean sheds(BranchDemands demands, String before, HostBranch branch, HostRepository repository) {
        String after = branch.name();
        // A policy-bot or Rego file can tell branches apart by any pattern.
        if (!after.equals(before) && !demands.governance().listed().isEmpty()) {
            return true;
        }
        BranchDemands then = demands.protecting(branch.rule() == null ? List.of() : List.of(after))
                .withDefault(repository.defaultBranch());
        return demands.covering(before).stream()
                .anyMatch(policy -> !policy.bound()
                        .rulesCovering(after, then.facts())
                        .containsAll(policy.bound().rulesCovering(before, demands.facts())));
    }
}
