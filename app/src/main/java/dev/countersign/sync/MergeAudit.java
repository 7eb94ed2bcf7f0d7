package dev.countersign.sync;

import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.decisions.Decisions;
import dev.countersign.decisions.MergeChecks;
import dev.countersign.decisions.StoredDecision;
import dev.countersign.engine.policybot.CodeOwners;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Looks at each merge afterwards, and records one that the policies did not allow. */
@Component
class MergeAudit {
    private final MergeChecks checks;

    MergeAudit(MergeChecks checks) {
        this.checks = checks;
    }

    /** A connected project's are looked at once their reviews have been read too. */
    @EventListener
    void on(MergeRequests.Changed event) {
        if (event.justMerged() && !event.project().connected()) {
            check(event.tx(), event.project(), event.mergeRequest(), null, /* reviewsChanged= */ false);
        }
    }

    /**
     * A pass for this head and target stands, whatever has happened to the policies since the merge. Without one, or if
     * a review turns out to have been withdrawn unannounced, it is decided as it was merged.
     */
    void check(Tx tx, Project project, MergeRequest merged, @Nullable UUID merger, boolean reviewsChanged) {
        StoredDecision last = Decisions.latest(tx, List.of(merged.key())).get(merged.key());
        boolean passed = last != null && last.isFor(merged) && last.status().passes();
        // A reporter tells us of the merge at once, so there a pass that is already outdated was no pass.
        if (passed && !reviewsChanged && project.connected()) {
            return;
        }
        List<String> objections = checks.objections(tx, merged);
        if (objections.isEmpty()
                && last != null
                && last.isFor(merged)
                && !reviewsChanged
                && touchesOwnPolicy(tx, project, merged)) {
            objections = MergeChecks.objectionsOfOwnPolicy(last.tree());
        }
        if (!objections.isEmpty()) {
            new GateBypass(
                            Ids.next(),
                            project.key(),
                            GateBypass.Kind.MERGE,
                            merged.targetBranch(),
                            merged.headSha(),
                            merged.number(),
                            merger,
                            false,
                            String.join(" ", objections),
                            tx.now())
                    .record(tx, project);
        }
    }

    /** By now we may have read the policy that such a change brought, which must not excuse it. */
    private static boolean touchesOwnPolicy(Tx tx, Project project, MergeRequest merged) {
        Set<String> paths = new HashSet<>(CodeOwners.PATHS);
        HostConnections.ofProject(tx, project.key())
                .map(HostConnection::settings)
                .ifPresent(settings -> {
                    paths.add(settings.policyPath());
                    paths.add(settings.sharedPolicyPath());
                });
        return project.connected()
                && MergeRequests.facts(tx, merged).files().stream()
                        .anyMatch(file -> paths.contains(file.path()) || paths.contains(file.previousPath()));
    }
}
