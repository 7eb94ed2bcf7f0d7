package dev.countersign.sync;

import static dev.countersign.db.Tables.GATED_BRANCHES;

import dev.countersign.db.tables.records.GatedBranchesRecord;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;

/**
 * How a branch that a policy covers stood on its host when we last looked. Whatever is looser than that is drift.
 *
 * @param sha the tip, up to which every change has been accounted for
 * @param closed whether nobody might push to it but those whom its policies let
 * @param openToWriters whether every writer might
 */
record GatedBranch(
        String name,
        String sha,
        String rule,
        boolean requiresStatus,
        boolean closed,
        boolean openToWriters,
        boolean forcePushes) {
    /** By name. */
    static Map<String, GatedBranch> of(Tx tx, UUID project) {
        return new TreeMap<>(tx.sql()
                .selectFrom(GATED_BRANCHES)
                .where(GATED_BRANCHES.PROJECT_ID.eq(project))
                .fetchMap(
                        GATED_BRANCHES.NAME,
                        row -> new GatedBranch(
                                row.getName(),
                                row.getSha(),
                                row.getRule(),
                                row.getRequiresStatus(),
                                row.getClosed(),
                                row.getOpenToWriters(),
                                row.getForcePushes())));
    }

    /** Makes the project's exactly these. */
    static void keep(Tx tx, UUID project, Collection<GatedBranch> branches) {
        Map<String, GatedBranch> gone = of(tx, project);
        for (GatedBranch branch : branches) {
            if (!branch.equals(gone.remove(branch.name))) {
                GatedBranchesRecord row = new GatedBranchesRecord();
                row.setProjectId(project);
                row.setName(branch.name);
                row.setSha(branch.sha);
                row.setRule(branch.rule);
                row.setRequiresStatus(branch.requiresStatus);
                row.setClosed(branch.closed);
                row.setOpenToWriters(branch.openToWriters);
                row.setForcePushes(branch.forcePushes);
                tx.sql()
                        .insertInto(GATED_BRANCHES)
                        .set(row)
                        .onConflict(GATED_BRANCHES.getPrimaryKey().getFields())
                        .doUpdate()
                        .set(row)
                        .execute();
            }
        }
        if (!gone.isEmpty()) {
            tx.sql()
                    .deleteFrom(GATED_BRANCHES)
                    .where(GATED_BRANCHES.PROJECT_ID.eq(project), GATED_BRANCHES.NAME.in(gone.keySet()))
                    .execute();
        }
    }

    GatedBranch renamed(String newName) {
        return new GatedBranch(
                newName, sha, name.equals(rule) ? newName : rule, requiresStatus, closed, openToWriters, forcePushes);
    }

    boolean isLooserThan(GatedBranch before) {
        return (before.closed && !closed)
                || (openToWriters && !before.openToWriters)
                || (forcePushes && !before.forcePushes);
    }
}
