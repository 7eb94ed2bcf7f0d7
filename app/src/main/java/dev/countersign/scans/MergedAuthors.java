package dev.countersign.scans;

import static dev.countersign.db.Tables.SCAN_REPORTS;
import static dev.countersign.db.Tables.VULNERABILITIES;
import static dev.countersign.db.Tables.VULNERABILITY_TRANSITIONS;

import dev.countersign.access.Persons;
import dev.countersign.organizations.Projects;
import dev.countersign.organizations.UserMerges;
import java.util.UUID;
import org.jooq.Record1;
import org.jooq.Select;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** What an author uploads or triages does not count for their own change, and a merge of users changes who is an author. */
@Component
class MergedAuthors {
    @EventListener
    void on(UserMerges.Merged event) {
        Select<Record1<UUID>> rows = Persons.rowsOf(event.person().key());
        Projects.redecide(
                event.tx(),
                DSL.select(SCAN_REPORTS.PROJECT_ID)
                        .from(SCAN_REPORTS)
                        .where(SCAN_REPORTS.UPLOADED_BY.in(rows))
                        .union(DSL.select(VULNERABILITIES.PROJECT_ID)
                                .from(VULNERABILITY_TRANSITIONS)
                                .join(VULNERABILITIES)
                                .on(VULNERABILITIES.ID.eq(VULNERABILITY_TRANSITIONS.VULNERABILITY_ID))
                                .where(VULNERABILITY_TRANSITIONS.USER_ID.in(rows))));
    }
}
