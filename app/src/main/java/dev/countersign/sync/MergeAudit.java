package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;
import static dev.countersign.db.Tables.HOST_REPOSITORIES;

import dev.countersign.decisions.Freezer;
import dev.countersign.decisions.FrozenDecision;
import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.evidence.MergeEvidence;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import dev.countersign.policies.BranchCoverage;
import dev.countersign.scans.ScanReports;
import java.util.UUID;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps each merge as evidence, and lists one that the policies did not allow, or would not have. */
@Component
class MergeAudit {
    private final Freezer freezer;

    private final BranchCoverage coverage;

    MergeAudit(Freezer freezer, BranchCoverage coverage) {
        this.coverage = coverage;
        this.freezer = freezer;
    }

    /** A reported one changes no more once it is merged. A connected project's are looked at once their reviews have been read too. */
    @EventListener
    void on(MergeRequests.Changed event) {
        if (!event.project().connected() && event.mergeRequest().state() == MergeRequestState.MERGED) {
            Decision decision =
                    check(event.tx(), event.project(), event.mergeRequest(), null, /* reviewsChanged= */ false);
            if (event.justMerged()
                    && (decision.status() == Status.APPROVED
                            || decision.enforced().status() == Status.APPROVED)) {
                ScanReports.accept(
                        event.tx(), event.project(), event.mergeRequest().headSha());
            }
        }
    }

    /** Returns the decision as it stood. */
    Decision check(Tx tx, Project project, MergeRequest merged, @Nullable UUID merger, boolean reviewsChanged) {
        FrozenDecision frozen = freezer.freeze(tx, project, merged, reviewsChanged);
        boolean objected = !frozen.objections().isEmpty();
        boolean breakGlass = merger != null
                && (objected || passedHookUnasked(tx, merged))
                && BreakGlass.includes(tx, coverage.demandsOn(tx, project), merger);
        MergeEvidence.record(tx, project, merged, merger, breakGlass, frozen);
        if (objected || breakGlass) {
            new GateBypass(
                            tx,
                            project,
                            GateBypass.Kind.MERGE,
                            merged.targetBranch(),
                            merged.headSha(),
                            merged.number(),
                            merger,
                            /* permitted= */ false,
                            breakGlass,
                            objected
                                    ? String.join(" ", frozen.objections())
                                    : "The pre-receive hook let it through without our verdict. The policies allowed it.")
                    .record(tx, project);
        }
        if (!frozen.observedObjections().isEmpty()) {
            ObservedMerge.record(tx, merged, frozen.observedObjections());
        }
        return frozen.decision();
    }

    private static boolean passedHookUnasked(Tx tx, MergeRequest merged) {
        return tx.sql()
                .fetchExists(DSL.selectOne()
                        .from(HOST_MERGE_REQUESTS)
                        .join(HOST_REPOSITORIES)
                        .on(HOST_REPOSITORIES.ID.eq(HOST_MERGE_REQUESTS.PROJECT_ID))
                        .where(
                                ReadRequests.rowOf(merged.projectKey(), merged.number()),
                                HOST_REPOSITORIES.HOOK_SEEN_AT.isNotNull(),
                                HOST_MERGE_REQUESTS.HOOK_ALLOWED_SHA.isDistinctFrom(merged.headSha())));
    }
}
