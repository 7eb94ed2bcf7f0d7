package dev.countersign.scans;

import static dev.countersign.db.Tables.SCAN_REPORTS;
import static dev.countersign.db.Tables.VULNERABILITIES;
import static dev.countersign.db.Tables.VULNERABILITY_TRANSITIONS;

import dev.countersign.organizations.Project;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.Table;
import org.jooq.impl.DSL;

/** Who has had a say in a project's scans, by uploading or by triage. */
public final class ScanVoices {
    private ScanVoices() {}

    public static Select<Record1<UUID>> on(Project project) {
        return DSL.select(SCAN_REPORTS.UPLOADED_BY)
                .from(SCAN_REPORTS)
                .where(SCAN_REPORTS.PROJECT_ID.eq(project.key()))
                .union(DSL.select(VULNERABILITY_TRANSITIONS.USER_ID)
                        .from(triage())
                        .where(VULNERABILITIES.PROJECT_ID.eq(project.key())));
    }

    static Select<Record1<UUID>> projectsOf(Select<Record1<UUID>> users) {
        return DSL.select(SCAN_REPORTS.PROJECT_ID)
                .from(SCAN_REPORTS)
                .where(SCAN_REPORTS.UPLOADED_BY.in(users))
                .union(DSL.select(VULNERABILITIES.PROJECT_ID)
                        .from(triage())
                        .where(VULNERABILITY_TRANSITIONS.USER_ID.in(users)));
    }

    private static Table<?> triage() {
        return VULNERABILITY_TRANSITIONS
                .join(VULNERABILITIES)
                .on(VULNERABILITIES.ID.eq(VULNERABILITY_TRANSITIONS.VULNERABILITY_ID));
    }
}
