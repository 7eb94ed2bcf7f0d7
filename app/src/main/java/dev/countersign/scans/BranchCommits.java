package dev.countersign.scans;

import static dev.countersign.db.Tables.BRANCH_COMMITS;

import dev.countersign.branches.BranchRules;
import dev.countersign.db.tables.records.BranchCommitsRecord;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.Tx;
import java.util.Optional;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Remembers which commits are on a protected branch or the default one, as far as we have heard. */
@Component
public final class BranchCommits {
    /** Each says more than the one before. */
    public enum Place {
        PROTECTED_BRANCH,
        DEFAULT_BRANCH,
        DEFAULT_TIP
    }

    /** A merge base lies on the target branch. For a reported project it is often the only such commit that we hear of. */
    @EventListener
    void on(MergeRequests.Changed event) {
        Tx tx = event.tx();
        Project project = event.project();
        MergeRequest mergeRequest = event.mergeRequest();
        if (mergeRequest.targetBranch().equals(project.defaultBranch())) {
            note(tx, project, mergeRequest.baseSha(), Place.DEFAULT_BRANCH);
        } else if (mergeRequest.targetRule() != null || isGuarded(tx, project, mergeRequest.targetBranch())) {
            note(tx, project, mergeRequest.baseSha(), Place.PROTECTED_BRANCH);
        }
        // The pass that a host was showing stands. A reported change is decided afresh as it is merged, and accepted
        // then.
        if (event.justMerged() && project.connected() && MergeRequests.isApprovedAsItStands(tx, mergeRequest)) {
            ScanReports.accept(tx, project, mergeRequest.headSha());
        }
    }

    /** The commit's reports count for that place from now on, whether they came before or come after. */
    public static void note(Tx tx, Project project, String sha, Place place) {
        tx.lock(project.key());
        Optional<Place> known = placeOf(tx, project, sha);
        if (known.isPresent() && known.get().compareTo(place) >= 0) {
            return;
        }
        BranchCommitsRecord row = new BranchCommitsRecord();
        row.setProjectId(project.key());
        row.setSha(sha);
        row.setOnDefaultBranch(place != Place.PROTECTED_BRANCH);
        row.setTipSince(place == Place.DEFAULT_TIP ? tx.now() : null);
        tx.sql()
                .insertInto(BRANCH_COMMITS)
                .set(row)
                .onConflict(BRANCH_COMMITS.ORGANIZATION_ID, BRANCH_COMMITS.PROJECT_ID, BRANCH_COMMITS.SHA)
                .doUpdate()
                .set(row)
                .execute();
        DefaultBranchScans.follow(tx, project, sha);
    }

    static Optional<Place> placeOf(Tx tx, Project project, String sha) {
        return tx.sql()
                .fetchOptional(BRANCH_COMMITS, BRANCH_COMMITS.PROJECT_ID.eq(project.key()), BRANCH_COMMITS.SHA.eq(sha))
                .map(row -> row.getTipSince() != null
                        ? Place.DEFAULT_TIP
                        : row.getOnDefaultBranch() ? Place.DEFAULT_BRANCH : Place.PROTECTED_BRANCH);
    }

    static boolean isKnown(Tx tx, Project project, String sha) {
        return placeOf(tx, project, sha).isPresent();
    }

    public static boolean isGuarded(Tx tx, Project project, String branch) {
        return branch.equals(project.defaultBranch())
                || BranchRules.inForce(tx, project).stream().anyMatch(rule -> rule.matches(branch));
    }

    /** A host names commits in full, so a report under a short id would match no merge request. */
    static void requireFullSha(Project project, String sha) {
        if (project.connected() && !sha.matches("[0-9a-f]{40}|[0-9a-f]{64}")) {
            throw RefusalException.invalid("sha must be the full commit id, as `git rev-parse HEAD` prints it.");
        }
    }
}
