package dev.countersign.sync;

import dev.countersign.connections.HostAccounts;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.BranchHolds;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.springframework.stereotype.Component;

/**
 * Keeps a policy file out of force if it got past the pre-receive hook. The host runs no hook for renaming or deleting a
 * branch, so an administrator could put another branch in the default one's place.
 */
@Component
class PolicyTips {
    private final BranchCoverage coverage;

    PolicyTips(BranchCoverage coverage) {
        this.coverage = coverage;
    }

    /** Whether the file at this tip has to wait for an owner. */
    boolean holdBack(HostSession session, Project project, HostRepository repository, HostBranch tip) {
        GateState state = session.read(tx -> GateState.read(tx, coverage, project.key()));
        if (!state.demands().holdsPolicyFile(tip.name())) {
            return false;
        }
        List<BranchHolds.Hold> holds = state.holds().stream()
                .filter(hold -> hold.kind() == BranchHolds.Kind.TIP_REPLACED)
                .toList();
        if (holds.stream().anyMatch(hold -> !hold.accepted())) {
            return true;
        }
        if (!state.hooked() || !cameAroundTheHook(session, state, repository, tip)) {
            return false;
        }
        session.restructureAndForget(tx -> {
            holds.forEach(accepted -> BranchHolds.drop(tx, project, accepted));
            BranchHolds.add(tx, project, BranchHolds.Kind.TIP_REPLACED, tip.name(), null, /* wasDefault= */ false);
        });
        return true;
    }

    private static boolean cameAroundTheHook(
            HostSession session, GateState state, HostRepository repository, HostBranch tip) {
        GatedBranch before = state.known().get(tip.name());
        if (before == null) {
            return !state.known().isEmpty();
        }
        if (before.sha().equals(tip.sha()) || !state.mustBeClosed(tip.name())) {
            return false;
        }
        Set<String> mayPush = session.read(tx -> HostAccounts.loginsOf(
                tx, session.connection().key(), state.demands().mayPush(tx, tip.name())));
        return session.host().landings(repository, tip.name(), before.sha(), tip.sha()).stream()
                .anyMatch(landing -> landing instanceof HostLanding.Push push
                        && (push.pusher() == null
                                || !mayPush.contains(push.pusher().login().toLowerCase(Locale.ROOT))));
    }
}
