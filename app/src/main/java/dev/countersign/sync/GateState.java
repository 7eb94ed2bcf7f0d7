package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.branches.BranchRule;
import dev.countersign.branches.BranchRules;
import dev.countersign.db.tables.records.HostRepositoriesRecord;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.BranchDemands;
import dev.countersign.policies.BranchHolds;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import org.jooq.impl.DSL;

/**
 * What we know and want of a repository's gates, read in one snapshot.
 *
 * @param known by branch
 * @param branchNames all that the host had when we last looked
 * @param rules ours and the mirrored ones
 * @param gated whether we have made some rule require our status
 * @param hooked whether a pre-receive hook has ever called
 * @param settled whether the host shows the present verdict of every merge request
 */
record GateState(
        BranchDemands demands,
        Map<String, GatedBranch> known,
        Set<String> branchNames,
        List<BranchRule> rules,
        List<BranchHolds.Hold> holds,
        boolean gated,
        boolean hooked,
        boolean settled) {

    static GateState read(Tx tx, BranchCoverage coverage, UUID key) {
        Project project = Namespaces.project(tx, key);
        Map<String, GatedBranch> known = GatedBranch.of(tx, key);
        boolean owed = tx.sql()
                        .fetchExists(PROJECTS, PROJECTS.ID.eq(key), PROJECTS.DECIDED_VERSION.lt(PROJECTS.VERSION))
                || tx.sql()
                        .fetchExists(DSL.selectOne()
                                .from(MERGE_REQUESTS)
                                .join(PUBLICATIONS)
                                .on(PUBLICATIONS.ID.eq(MERGE_REQUESTS.ID))
                                .where(MERGE_REQUESTS.PROJECT_ID.eq(key), PUBLICATIONS.DONE.lt(PUBLICATIONS.WANTED)));
        Optional<HostRepositoriesRecord> repository =
                tx.sql().fetchOptional(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(key));
        return new GateState(
                coverage.demandsOn(tx, project).protecting(known.keySet()),
                known,
                repository
                        .map(row -> Set.copyOf(Arrays.asList(row.getBranchNames())))
                        .orElse(Set.of()),
                BranchRules.inForce(tx, project),
                BranchHolds.of(tx, project),
                repository.filter(HostRepositoriesRecord::getGated).isPresent(),
                repository.map(HostRepositoriesRecord::getHookSeenAt).isPresent(),
                !owed);
    }

    static void keepBranchNames(Tx tx, UUID project, Collection<String> names) {
        tx.sql()
                .update(HOST_REPOSITORIES)
                .set(HOST_REPOSITORIES.BRANCH_NAMES, names.toArray(String[]::new))
                .where(HOST_REPOSITORIES.ID.eq(project))
                .execute();
    }

    Project project() {
        return demands.project();
    }

    boolean governed() {
        return !demands.governance().isEmpty();
    }

    Optional<BranchHolds.Hold> accepted(BranchHolds.Kind kind, String name) {
        return holds.stream()
                .filter(hold ->
                        hold.accepted() && hold.kind() == kind && hold.name().equals(name))
                .findFirst();
    }

    /** By a policy's setting, or because it was closed and nobody with authority has said that it may be opened. */
    boolean mustBeClosed(String branch) {
        return !demands.preventingPushes(branch).isEmpty()
                || heldTo(branch).filter(GatedBranch::closed).isPresent();
    }

    /** Whether all that is on this branch has had to pass every rule that covers the other, so that one may start from it. */
    boolean vouchesFor(GatedBranch source, String branch) {
        return source.closed() && source.requiresStatus() && demands.asksAsMuchOf(source.name(), branch);
    }

    /** How it stood, if we hold it to that. */
    Optional<GatedBranch> heldTo(String branch) {
        return Optional.ofNullable(known.get(branch))
                .filter(before -> demands.covers(branch)
                        && accepted(BranchHolds.Kind.PUSHES_OPENED, branch).isEmpty());
    }
}
