package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_REPOSITORIES;
import static dev.countersign.db.Tables.NAMESPACES;
import static dev.countersign.db.Tables.SCAN_REPORTS;

import dev.countersign.engine.Wording;
import dev.countersign.platform.Tx;
import dev.countersign.policies.ThinPools;
import java.util.List;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;

/** Something that would make a project's gate block needlessly, or not hold. */
record CoverageGap(String projectPath, Kind kind, String message) {
    enum Kind {
        NO_BASELINE,
        TOO_FEW_APPROVERS,
        LEFT_NAMESPACE,
        HOOK_OUTDATED
    }

    static List<CoverageGap> find(Tx tx, ThinPools pools, Select<Record1<UUID>> projects, Kind kind) {
        return switch (kind) {
            case NO_BASELINE ->
                where(
                        tx,
                        projects,
                        kind,
                        DSL.notExists(DSL.selectOne()
                                .from(SCAN_REPORTS)
                                .where(
                                        SCAN_REPORTS.PROJECT_ID.eq(NAMESPACES.ID),
                                        SCAN_REPORTS.STANDING.eq("BASELINE"))),
                        DSL.val(
                                "No scan of a protected branch has been uploaded, so a scan rule would count every finding as new."));
            case TOO_FEW_APPROVERS ->
                pools.among(tx, projects).stream()
                        .map(thin -> new CoverageGap(
                                thin.projectPath(),
                                kind,
                                Wording.quote(thin.policyName()) + " asks for "
                                        + Wording.count(thin.required(), "approval") + ", and has "
                                        + Wording.count(thin.approvers(), "approver") + " here."))
                        .toList();
            case LEFT_NAMESPACE ->
                where(
                        tx,
                        projects,
                        kind,
                        HOST_REPOSITORIES.GONE.isTrue().or(HOST_REPOSITORIES.DEPARTED.isTrue()),
                        DSL.when(HOST_REPOSITORIES.GONE, DSL.val("The host no longer shows us its repository."))
                                .otherwise(DSL.concat(
                                        DSL.val("Its repository is now in "),
                                        HOST_REPOSITORIES.NAMESPACE,
                                        DSL.val(", which has not been imported. Its policies still apply."))));
            case HOOK_OUTDATED ->
                where(
                        tx,
                        projects,
                        kind,
                        DSL.and(
                                HOST_REPOSITORIES.GATED.isTrue(),
                                HOST_REPOSITORIES.HOOK_SEEN_AT.isNotNull(),
                                DSL.coalesce(HOST_REPOSITORIES.HOOK_BREAK_GLASS, "")
                                        .ne(HOST_REPOSITORIES.BREAK_GLASS)),
                        DSL.val(
                                "Its pre-receive hook does not have the present break-glass accounts. Install the present hook, and let it write to the repository's folder."));
        };
    }

    private static List<CoverageGap> where(
            Tx tx, Select<Record1<UUID>> projects, Kind kind, Condition which, Field<String> message) {
        return tx.sql()
                .select(NAMESPACES.FULL_PATH, message)
                .from(NAMESPACES)
                .leftJoin(HOST_REPOSITORIES)
                .on(HOST_REPOSITORIES.ID.eq(NAMESPACES.ID))
                .where(NAMESPACES.ID.in(projects), which)
                .fetch(row -> new CoverageGap(row.value1(), kind, row.value2()));
    }
}
