package dev.countersign.scans;

import static dev.countersign.db.Tables.VULNERABILITIES;
import static dev.countersign.db.Tables.VULNERABILITY_TRANSITIONS;

import dev.countersign.db.tables.records.VulnerabilitiesRecord;
import dev.countersign.engine.Finding;
import dev.countersign.engine.Vulnerability;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.jooq.Condition;
import org.jooq.impl.DSL;

/** Stores vulnerabilities and their history. */
final class Vulnerabilities {
    static final int ROWS_AT_A_TIME = 1000;

    private Vulnerabilities() {}

    static List<TrackedVulnerability> of(Tx tx, Project project) {
        return all(tx, VULNERABILITIES.PROJECT_ID.eq(project.key()));
    }

    static List<TrackedVulnerability> all(Tx tx, Condition which) {
        Map<UUID, List<Transition>> transitions = tx.sql()
                .selectFrom(VULNERABILITY_TRANSITIONS)
                .where(VULNERABILITY_TRANSITIONS.VULNERABILITY_ID.in(
                        DSL.select(VULNERABILITIES.ID).from(VULNERABILITIES).where(which)))
                .orderBy(VULNERABILITY_TRANSITIONS.ID)
                .fetchGroups(VULNERABILITY_TRANSITIONS.VULNERABILITY_ID, Transition::of);
        // Streamed, since a row takes several times the memory of what is made from it.
        try (Stream<VulnerabilitiesRecord> rows = tx.sql()
                .selectFrom(VULNERABILITIES)
                .where(which)
                .orderBy(VULNERABILITIES.FINGERPRINT)
                .fetchSize(ROWS_AT_A_TIME)
                .fetchStream()) {
            return rows.map(row -> TrackedVulnerability.of(row, transitions.getOrDefault(row.getId(), List.of())))
                    .toList();
        }
    }

    /** Adds them as detected, and returns their keys in the same order. */
    static List<UUID> insert(
            Tx tx, Project project, Scan scan, List<Finding> findings, boolean onDefaultBranch, Instant detectedAt) {
        List<UUID> keys = new ArrayList<>();
        var insert = tx.sql()
                .insertInto(
                        VULNERABILITIES,
                        VULNERABILITIES.ID,
                        VULNERABILITIES.PROJECT_ID,
                        VULNERABILITIES.FINGERPRINT,
                        VULNERABILITIES.SCAN,
                        VULNERABILITIES.SCANNER,
                        VULNERABILITIES.SEVERITY,
                        VULNERABILITIES.STATE,
                        VULNERABILITIES.ON_DEFAULT_BRANCH,
                        VULNERABILITIES.DETECTED_AT,
                        VULNERABILITIES.FINDING);
        for (Finding finding : findings) {
            UUID key = Ids.next();
            keys.add(key);
            insert = insert.values(
                    key,
                    project.key(),
                    finding.id(),
                    scan.label(),
                    finding.scanner().name(),
                    finding.severity().name(),
                    Vulnerability.State.DETECTED.name(),
                    onDefaultBranch,
                    detectedAt,
                    StoredJson.column(finding));
        }
        insert.execute();
        return keys;
    }

    /** Takes over what the default branch's scan says of it. */
    static void rewrite(Tx tx, TrackedVulnerability vulnerability, Finding finding, Instant detectedAt) {
        tx.sql()
                .update(VULNERABILITIES)
                .set(VULNERABILITIES.FINDING, StoredJson.column(finding))
                .set(VULNERABILITIES.SEVERITY, finding.severity().name())
                .set(VULNERABILITIES.ON_DEFAULT_BRANCH, true)
                .set(VULNERABILITIES.DETECTED_AT, detectedAt)
                .where(VULNERABILITIES.ID.eq(vulnerability.key()))
                .execute();
    }

    static void move(Tx tx, UUID key, Transition transition) {
        tx.sql()
                .update(VULNERABILITIES)
                .set(VULNERABILITIES.STATE, transition.state().name())
                .where(VULNERABILITIES.ID.eq(key))
                .execute();
        tx.sql()
                .insertInto(VULNERABILITY_TRANSITIONS)
                .set(VULNERABILITY_TRANSITIONS.ID, Ids.next())
                .set(VULNERABILITY_TRANSITIONS.VULNERABILITY_ID, key)
                .set(VULNERABILITY_TRANSITIONS.STATE, transition.state().name())
                .set(VULNERABILITY_TRANSITIONS.USER_ID, transition.userKey())
                .set(
                        VULNERABILITY_TRANSITIONS.DISMISSAL_REASON,
                        transition.dismissalReason() == null
                                ? null
                                : transition.dismissalReason().name())
                .set(VULNERABILITY_TRANSITIONS.COMMENT, transition.comment())
                .set(VULNERABILITY_TRANSITIONS.CREATED_AT, transition.createdAt())
                .execute();
    }
}
