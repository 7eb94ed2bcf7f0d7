package dev.countersign.sync;

import static java.util.stream.Collectors.toMap;

import dev.countersign.branches.BranchRule;
import dev.countersign.branches.BranchRules;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.BranchHolds;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Keeps a repository's branches gated on its host, mirrors the host's rules, and accounts for what has reached those branches. */
@Component
class BranchGates {
    /**
     * What a round has found.
     *
     * @param rulesChanged whether the host's rules differ from when we last looked
     * @param waiting whether another round is needed soon
     */
    record Round(boolean rulesChanged, boolean waiting) {}

    private final BranchCoverage coverage;
    private final Publications publications;
    private final BranchWatch watch;

    private final StatusPrefixes prefixes;

    private final PolicyBotSwap swap;

    BranchGates(
            BranchCoverage coverage,
            Publications publications,
            BranchWatch watch,
            StatusPrefixes prefixes,
            PolicyBotSwap swap) {
        this.swap = swap;
        this.prefixes = prefixes;
        this.coverage = coverage;
        this.publications = publications;
        this.watch = watch;
    }

    Round enforce(
            HostSession session,
            Project project,
            HostRepository repository,
            List<HostBranch> branches,
            Troubles troubles) {
        // An archived repository takes no merge and no change of its settings. All stays as it is for when it comes
        // back.
        if (repository.archived()) {
            return new Round(false, false);
        }
        try {
            return round(session, project, repository, branches, troubles);
        } catch (HostRules.OvertakenException e) {
            return new Round(false, true);
        }
    }

    private Round round(
            HostSession session,
            Project project,
            HostRepository repository,
            List<HostBranch> branches,
            Troubles troubles) {
        var journal = new GateJournal(session, project.key(), repository);
        journal.catchUp();
        swap.undo(journal);
        GateState state = session.read(tx -> GateState.read(tx, coverage, project.key()));
        boolean renaming = prefixes.follow(journal, state);
        var seen = new HostRules(journal, state, branches);
        var repair = new GateRepair(journal, state, seen);
        var swapWaits = new AtomicBoolean();
        if (state.governed()) {
            // Noted first: once the status is required, a crash must not leave merge requests without one.
            session.write(tx -> publications.startFor(tx, project));
            repair.restoreDeletedRules();
        }
        repair.protectBranches();
        if (state.governed()) {
            var pushes = new PushRepair(journal, state, seen);
            pushes.closeToPushes();
            pushes.narrowPushes();
            repair.requireStatus();
            BreakGlass.keep(journal, state, seen.rules(), troubles);
            troubles.attempt(() -> swapWaits.set(swap.complete(journal, state, seen.rules())));
        } else if (state.gated()) {
            repair.releaseStatus();
            troubles.attempt(() -> BreakGlass.refreshHook(journal, BreakGlass.EVERYONE));
        }
        List<GatedBranch> covered = seen.outcome();
        boolean rulesChanged = session.restructure(tx -> store(tx, state, seen, repair.isWaiting(), covered));
        watch.accountFor(session, state, repository, branches, covered);
        Optional.ofNullable(seen.refusal()).ifPresent(troubles::add);
        return new Round(rulesChanged, renaming || repair.isWaiting() || swapWaits.get());
    }

    /** Whether each allows them, by name. */
    static Map<String, Boolean> forcePushes(Collection<HostProtection> rules) {
        return rules.stream().collect(toMap(HostProtection::name, HostProtection::allowForcePush, (one, other) -> one));
    }

    private boolean store(Tx tx, GateState state, HostRules seen, boolean waiting, List<GatedBranch> covered) {
        Project project = state.project();
        Map<String, Boolean> allowForcePush = forcePushes(seen.rules());
        // A policy that has come meanwhile may want back a rule that this round took for nobody's. The next round is
        // asked for.
        if (!coverage.demandsOn(tx, Namespaces.project(tx, project.key()))
                .governance()
                .equals(state.demands().governance())) {
            state.rules().stream()
                    .filter(BranchRule::mirrored)
                    .forEach(rule -> allowForcePush.putIfAbsent(rule.name(), rule.allowForcePush()));
        } else if (!state.governed() && state.gated() && !waiting) {
            Publications.stopFor(tx, project);
        }
        Map<String, GatedBranch> byName = covered.stream().collect(toMap(GatedBranch::name, branch -> branch));
        state.holds().stream()
                .filter(hold -> !state.governed()
                        || isSpent(
                                hold, state.known().get(hold.name()), byName.get(hold.name()), allowForcePush.keySet()))
                .forEach(hold -> BranchHolds.drop(tx, project, hold));
        return BranchRules.mirror(tx, project, allowForcePush);
    }

    /** An accepted change is good for once: when it has been made, the branch is held to how it stands then. */
    private static boolean isSpent(
            BranchHolds.Hold hold, @Nullable GatedBranch before, @Nullable GatedBranch branch, Set<String> rules) {
        return switch (hold.kind()) {
            case UNPROTECTED -> !rules.contains(hold.name());
            case PUSHES_OPENED -> branch == null || before == null || branch.isLooserThan(before);
            case TIP_REPLACED -> hold.accepted();
            case RENAMED, DEFAULT_CHANGED -> false;
        };
    }
}
