package dev.countersign.sync;

import dev.countersign.decisions.Freezer;
import dev.countersign.decisions.FrozenDecision;
import dev.countersign.evidence.MergeEvidence;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequestState;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps each merge as evidence, and lists one that the policies did not allow. */
@Component
class MergeAudit {
    private final Freezer freezer;

    MergeAudit(Freezer freezer) {
        this.freezer = freezer;
    }

    /** A reported one changes no more once it is merged. A connected project's are looked at once their reviews have been read too. */
    @EventListener
    void on(MergeRequests.Changed event) {
        if (!event.project().connected() && event.mergeRequest().state() == MergeRequestState.MERGED) {
            check(event.tx(), event.project(), event.mergeRequest(), null, /* reviewsChanged= */ false);
        }
    }

    void check(Tx tx, Project project, MergeRequest merged, @Nullable UUID merger, boolean reviewsChanged) {
        FrozenDecision frozen = freezer.freeze(tx, project, merged, reviewsChanged);
        MergeEvidence.record(tx, project, merged, merger, frozen);
        if (!frozen.objections().isEmpty()) {
            new GateBypass(
                            Ids.next(),
                            project.key(),
                            GateBypass.Kind.MERGE,
                            merged.targetBranch(),
                            merged.headSha(),
                            merged.number(),
                            merger,
                            false,
                            String.join(" ", frozen.objections()),
                            tx.now())
                    .record(tx, project);
        }
    }
}
