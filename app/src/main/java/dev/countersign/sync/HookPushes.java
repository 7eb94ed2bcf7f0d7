package dev.countersign.sync;

import static dev.countersign.db.Tables.BRANCH_COMMITS;

import dev.countersign.branches.PushKind;
import dev.countersign.branches.PushVetoes;
import dev.countersign.connections.HostAccounts;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.User;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.jooq.Condition;
import org.springframework.stereotype.Component;

/** Decides a direct push that a pre-receive hook asks about. Who may push at all is the host's affair. */
@Component
class HookPushes {
    private final BranchCoverage coverage;
    private final PushVetoes vetoes;

    HookPushes(BranchCoverage coverage, PushVetoes vetoes) {
        this.coverage = coverage;
        this.vetoes = vetoes;
    }

    /** The reasons against it. It refuses all that the host's protection would, were that as we keep it. */
    List<String> objections(Tx tx, Project project, RefUpdate update) {
        GateState state = GateState.read(tx, coverage, project.key());
        if (update.creates() && bringsNothingNew(tx, state, update)) {
            return List.of();
        }
        Optional<User> pusher = HostAccounts.userOf(tx, update.connection(), update.pusherId());
        UUID person = pusher.map(User::key).orElse(null);
        PushVetoes.Verdict verdict = vetoes.against(tx, project, update.branch(), update.kind(), person);
        if (!verdict.vetoes().isEmpty()) {
            return verdict.vetoes();
        }
        if (update.kind() == PushKind.FORCE_PUSH
                && state.heldTo(update.branch())
                        .filter(before -> !before.forcePushes())
                        .isPresent()) {
            return List.of(
                    update.branch() + " is gated by " + gatedBy(state, update.branch()) + ", and takes no force push.");
        }
        // A branch that a policy names is closed as soon as we see it.
        boolean willBeClosed = update.creates()
                && state.demands().needsOwnRule(update.branch())
                && state.demands().covers(update.branch());
        boolean closed = willBeClosed || state.mustBeClosed(update.branch());
        if (closed
                && (update.kind() == PushKind.DELETE
                        || person == null
                        || !state.demands().mayPush(tx, update.branch()).contains(person))) {
            return List.of(update.branch() + " is gated by " + gatedBy(state, update.branch())
                    + (update.creates()
                            ? ", so it has to start on the default branch, or at the tip of one that is closed to pushes and under the same rules."
                            : ", and takes no direct push. Open a merge request."));
        }
        if (closed) {
            List<String> policies = state.demands().covering(update.branch()).stream()
                    .map(each -> each.policy().name())
                    .toList();
            new PushVetoes.Verdict(List.of(), verdict.bypassed().isEmpty() ? policies : verdict.bypassed())
                    .recordBypass(
                            tx,
                            project,
                            update.branch(),
                            update.kind(),
                            pusher.orElseThrow().username());
        }
        return List.of();
    }

    /** A new branch may start from the default one or from what has passed its own rules, and a new repository has to get its first. */
    private static boolean bringsNothingNew(Tx tx, GateState state, RefUpdate update) {
        Condition ofProject = BRANCH_COMMITS.PROJECT_ID.eq(state.project().key());
        GatedBranch deleted = state.known().get(update.branch());
        return deleted == null
                ? !tx.sql().fetchExists(BRANCH_COMMITS, ofProject)
                        || state.known().values().stream()
                                .anyMatch(gated ->
                                        gated.sha().equals(update.newSha()) && state.vouchesFor(gated, update.branch()))
                        || tx.sql()
                                .fetchExists(
                                        BRANCH_COMMITS,
                                        ofProject,
                                        BRANCH_COMMITS.SHA.eq(update.newSha()),
                                        BRANCH_COMMITS.ON_DEFAULT_BRANCH.isTrue())
                : deleted.sha().equals(update.newSha());
    }

    private static String gatedBy(GateState state, String branch) {
        return state.demands().covering(branch).stream()
                .findFirst()
                .map(policy -> "the policy \"" + policy.policy().name() + "\"")
                .orElse("Countersign");
    }
}
