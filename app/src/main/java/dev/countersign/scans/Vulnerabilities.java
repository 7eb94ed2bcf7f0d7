package dev.countersign.scans;

import static dev.countersign.db.Tables.DEFAULT_BRANCH_COMMITS;
import static dev.countersign.db.Tables.VULNERABILITIES;

import dev.countersign.engine.Finding;
import dev.countersign.engine.Vulnerability;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.Project;
import dev.countersign.organizations.Projects;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.List;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** The findings that reports of the default branch have shown. */
@Component
public final class Vulnerabilities {
    private static final int ROWS_PER_INSERT = 1000;

    /** A merge base lies on the target branch. For a reported project it is often the only such commit that we hear of. */
    @EventListener
    void on(MergeRequests.Changed event) {
        if (event.mergeRequest().targetBranch().equals(event.project().defaultBranch())) {
            noteDefaultBranchCommit(
                    event.tx(), event.project(), event.mergeRequest().baseSha());
        }
    }

    public static List<Vulnerability> of(Tx tx, Project project) {
        return tx.sql()
                .selectFrom(VULNERABILITIES)
                .where(VULNERABILITIES.PROJECT_ID.eq(project.key()))
                .orderBy(VULNERABILITIES.FINGERPRINT)
                .fetch(row -> new Vulnerability(
                        StoredJson.read(row.getFinding(), Finding.class),
                        Vulnerability.State.valueOf(row.getState()),
                        row.getDetectedAt()));
    }

    /** Its reports count from now on, whether they came before or come after. */
    public static void noteDefaultBranchCommit(Tx tx, Project project, String sha) {
        tx.lock(project.key());
        int added = tx.sql()
                .insertInto(DEFAULT_BRANCH_COMMITS, DEFAULT_BRANCH_COMMITS.PROJECT_ID, DEFAULT_BRANCH_COMMITS.SHA)
                .values(project.key(), sha)
                .onConflictDoNothing()
                .execute();
        if (added > 0) {
            ScanReports.of(tx, project.key(), List.of(sha)).forEach(report -> detect(tx, project, report));
        }
    }

    static boolean isOnDefaultBranch(Tx tx, Project project, String sha) {
        return tx.sql()
                .fetchExists(
                        DEFAULT_BRANCH_COMMITS,
                        DEFAULT_BRANCH_COMMITS.PROJECT_ID.eq(project.key()),
                        DEFAULT_BRANCH_COMMITS.SHA.eq(sha));
    }

    static void detect(Tx tx, Project project, StoredReport report) {
        List<Finding> findings = report.findings(tx);
        int added = 0;
        for (int start = 0; start < findings.size(); start += ROWS_PER_INSERT) {
            var insert = tx.sql()
                    .insertInto(
                            VULNERABILITIES,
                            VULNERABILITIES.PROJECT_ID,
                            VULNERABILITIES.FINGERPRINT,
                            VULNERABILITIES.STATE,
                            VULNERABILITIES.DETECTED_AT,
                            VULNERABILITIES.FINDING);
            for (Finding finding : findings.subList(start, Math.min(start + ROWS_PER_INSERT, findings.size()))) {
                insert = insert.values(
                        project.key(),
                        finding.id(),
                        Vulnerability.State.DETECTED.name(),
                        report.uploadedAt(),
                        StoredJson.column(finding));
            }
            added += insert.onConflictDoNothing().execute();
        }
        if (added > 0) {
            Projects.redecide(tx, project.key());
        }
    }
}
