package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;
import static dev.countersign.db.Tables.PUBLICATIONS;

import dev.countersign.branches.BranchRule;
import dev.countersign.branches.BranchRules;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.policies.BranchDemands;
import dev.countersign.policies.BranchHolds;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import org.jooq.impl.DSL;

/**
 * What we know and want of a repository's gates, read in one snapshot.
 *
 * @param known by branch
 * @param rules ours and the mirrored ones
 * @param gated whether we have made some rule require our status
 * @param settled whether the host shows the present verdict of every merge request
 */
record GateState(
        BranchDemands demands,
        Map<String, GatedBranch> known,
        List<BranchRule> rules,
        List<BranchHolds.Hold> holds,
        boolean gated,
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
        return new GateState(
                coverage.demandsOn(tx, project).protecting(known.keySet()),
                known,
                BranchRules.inForce(tx, project),
                BranchHolds.of(tx, project),
                tx.sql().fetchExists(HOST_REPOSITORIES, HOST_REPOSITORIES.ID.eq(key), HOST_REPOSITORIES.GATED.isTrue()),
                !owed);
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
        GatedBranch before = known.get(branch);
        return !demands.preventingPushes(branch).isEmpty()
                || (before != null
                        && before.closed()
                        && demands.covers(branch)
                        && accepted(BranchHolds.Kind.PUSHES_OPENED, branch).isEmpty());
    }
}
