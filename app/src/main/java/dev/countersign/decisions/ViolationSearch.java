package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECT_FRAMEWORKS;

import dev.countersign.engine.Severity;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.organizations.ComplianceFramework;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import java.util.List;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Table;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** The filters of {@code violations} and {@code violationCounts}, over the tallies of the open merge requests' stored decisions. */
record ViolationSearch(
        @Nullable String policyId,
        @Nullable List<Severity> severity,
        @Nullable String frameworkId,
        @Nullable Boolean blocking) {
    static final Field<String> POLICY_ID = DSL.field("tally.policy_id", String.class);
    static final Field<String> POLICY_NAME = DSL.field("tally.policy_name", String.class);
    static final Field<String> SEVERITY = DSL.field("tally.severity", String.class);
    static final Field<Integer> COUNT = DSL.field("tally.count", Integer.class);
    static final Field<Boolean> BLOCKING = DSL.field("tally.blocking", Boolean.class);
    static final Field<Long> POSITION = DSL.field("tally.position", Long.class);

    static final Table<?> ROWS = MERGE_REQUESTS
            .join(DECISIONS)
            .on(DECISIONS.ID.eq(MERGE_REQUESTS.DECISION_ID))
            .crossJoin(DSL.table("""
        rows from (json_to_recordset({0}) as (policy_id text, policy_name text, severity text, count int, blocking boolean))
        with ordinality as tally (policy_id, policy_name, severity, count, blocking, position)""", DECISIONS.TALLIES));

    Condition condition() {
        return DSL.and(
                MergeRequests.OPEN,
                policyId == null ? DSL.noCondition() : POLICY_ID.eq(Inputs.storable(policyId)),
                severity == null
                        ? DSL.noCondition()
                        : SEVERITY.in(severity.stream().map(Severity::name).toList()),
                frameworkId == null
                        ? DSL.noCondition()
                        : Ids.tryParse(ComplianceFramework.TYPE, frameworkId)
                                .map(key -> MERGE_REQUESTS.PROJECT_ID.in(DSL.select(PROJECT_FRAMEWORKS.PROJECT_ID)
                                        .from(PROJECT_FRAMEWORKS)
                                        .where(PROJECT_FRAMEWORKS.FRAMEWORK_ID.eq(key))))
                                .orElse(DSL.falseCondition()),
                blocking == null ? DSL.noCondition() : BLOCKING.eq(blocking));
    }
}
