package dev.countersign.sync;

import static java.util.stream.Collectors.toSet;

import dev.countersign.evidence.BranchEvidence;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Users;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchHolds;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Accounts for every move of a covered branch's tip: as a merge, which is then checked, or as something that got past us. */
@Component
class BranchWatch {
    private final ReadRequests reads;

    BranchWatch(ReadRequests reads) {
        this.reads = reads;
    }

    /** What is found is stored together with the new tips, so that a crash loses nothing and repeats nothing. */
    void accountFor(
            HostSession session,
            GateState state,
            HostRepository repository,
            List<HostBranch> branches,
            List<GatedBranch> covered) {
        Map<String, List<HostLanding>> landings = new TreeMap<>();
        for (GatedBranch branch : covered) {
            GatedBranch before = state.known().get(branch.name());
            if (before != null && !before.sha().equals(branch.sha())) {
                landings.put(
                        branch.name(), session.host().landings(repository, branch.name(), before.sha(), branch.sha()));
            } else if (before == null && startsUnreviewed(session, state, repository, branch, covered)) {
                landings.put(branch.name(), List.of(new HostLanding.Push(branch.sha(), false, null)));
            }
        }
        Map<String, UUID> users = session.users(landings.values().stream()
                .flatMap(List::stream)
                .flatMap(landing ->
                        landing instanceof HostLanding.Push push ? Stream.ofNullable(push.pusher()) : Stream.empty())
                .toList());
        Set<String> present = branches.stream().map(HostBranch::name).collect(toSet());
        Project project = state.project();
        session.write(tx -> {
            tx.lock(project.key());
            landings.forEach((branch, ofBranch) -> ofBranch.forEach(landing -> {
                if (landing instanceof HostLanding.Merge merge) {
                    reads.landed(tx, session.connection().key(), project.key(), merge.number());
                } else if (landing instanceof HostLanding.Push push) {
                    recordPush(
                            tx,
                            state,
                            branch,
                            push,
                            push.pusher() == null
                                    ? null
                                    : users.get(push.pusher().id()));
                }
            }));
            state.known().values().stream()
                    .filter(known ->
                            !present.contains(known.name()) && state.demands().covers(known.name()))
                    .filter(known -> state.accepted(BranchHolds.Kind.UNPROTECTED, known.rule())
                            .isEmpty())
                    .forEach(deleted -> recordDeletion(tx, project, deleted));
            keepEvidence(tx, state, present, covered, landings);
            GatedBranch.keep(tx, project.key(), covered);
            Set<String> names = state.governed() ? present : Set.of();
            if (!names.equals(state.branchNames())) {
                GateState.keepBranchNames(tx, project.key(), names);
            }
        });
    }

    private static void keepEvidence(
            Tx tx,
            GateState state,
            Set<String> present,
            List<GatedBranch> covered,
            Map<String, List<HostLanding>> landings) {
        Project project = state.project();
        Map<String, GatedBranch> uncovered = new TreeMap<>(state.known());
        for (GatedBranch branch : covered) {
            GatedBranch before = uncovered.remove(branch.name());
            if (before == null || !before.sha().equals(branch.sha())) {
                BranchEvidence.checked(
                        tx,
                        project,
                        branch.name(),
                        before == null ? null : before.sha(),
                        branch.sha(),
                        landings.getOrDefault(branch.name(), List.of()));
            }
            if (before == null || before.requiresStatus() != branch.requiresStatus()) {
                BranchEvidence.gated(tx, project, branch.name(), branch.requiresStatus());
            }
        }
        uncovered.keySet().stream()
                .filter(present::contains)
                .forEach(name -> BranchEvidence.gated(tx, project, name, /* gated= */ false));
        if (!covered.isEmpty()) {
            BranchEvidence.looked(tx, project);
        }
    }

    static void recordDeletion(Tx tx, Project project, GatedBranch deleted) {
        new GateBypass(
                        tx,
                        project,
                        GateBypass.Kind.DELETE,
                        deleted.name(),
                        deleted.sha(),
                        null,
                        null,
                        /* permitted= */ false,
                        /* breakGlass= */ false,
                        "The branch was deleted.")
                .record(tx, project);
    }

    /** Whether it is new since we last looked, and has commits that neither the default branch had then, nor one that vouches for it. */
    private static boolean startsUnreviewed(
            HostSession session,
            GateState state,
            HostRepository repository,
            GatedBranch branch,
            List<GatedBranch> covered) {
        if (state.known().isEmpty() || state.branchNames().contains(branch.name())) {
            return false;
        }
        return Stream.concat(
                        covered.stream().filter(other -> state.known().containsKey(other.name())),
                        state.known().values().stream())
                .filter(other ->
                        other.name().equals(repository.defaultBranch()) || state.vouchesFor(other, branch.name()))
                .map(GatedBranch::sha)
                .distinct()
                .noneMatch(tip -> session.host().reaches(repository, tip, branch.sha()));
    }

    private static void recordPush(
            Tx tx, GateState state, String branch, HostLanding.Push push, @Nullable UUID pusher) {
        boolean permitted = pusher != null
                && state.demands()
                        .mayPush(tx, branch)
                        .contains(Users.get(tx, pusher).key());
        new GateBypass(
                        tx,
                        state.project(),
                        push.forced() ? GateBypass.Kind.FORCE_PUSH : GateBypass.Kind.PUSH,
                        branch,
                        push.sha(),
                        null,
                        pusher,
                        permitted,
                        !permitted && BreakGlass.includes(tx, state.demands(), pusher),
                        push.forced()
                                ? "The branch's history was rewritten."
                                : "Commits reached the branch without a merge request.")
                .record(tx, state.project());
    }
}
