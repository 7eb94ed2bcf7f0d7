package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_GAPS;
import static dev.countersign.db.Tables.EVIDENCE_RECORDS;

import dev.countersign.access.Authorizer;
import dev.countersign.access.Caller;
import dev.countersign.access.Permission;
import dev.countersign.evidence.format.EvidenceRecord;
import dev.countersign.evidence.format.Heading;
import dev.countersign.organizations.Namespace;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.PageConnection;
import dev.countersign.platform.graphql.PageRequest;
import dev.countersign.platform.graphql.Pages;
import java.time.Instant;
import java.util.List;
import org.jooq.Condition;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.Arguments;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

@Controller
class EvidenceController {
    private final Authorizer authorizer;
    private final Pages pages;

    EvidenceController(Authorizer authorizer, Pages pages) {
        this.authorizer = authorizer;
        this.pages = pages;
    }

    @SchemaMapping(typeName = "Namespace")
    PageConnection<Heading> evidence(
            Namespace namespace,
            @Argument @Nullable List<Heading.Kind> kind,
            @Argument @Nullable Instant from,
            @Argument @Nullable Instant to,
            @Arguments PageRequest page,
            @ContextValue Caller caller) {
        Condition which = DSL.and(
                kind == null
                        ? DSL.noCondition()
                        : EVIDENCE_RECORDS.KIND.in(
                                kind.stream().map(Heading.Kind::name).toList()),
                from == null
                        ? DSL.noCondition()
                        : DSL.coalesce(EVIDENCE_RECORDS.ENDED_AT, EVIDENCE_RECORDS.OCCURRED_AT)
                                .ge(from)
                                .or(EVIDENCE_RECORDS.ID.in(
                                        DSL.select(EVIDENCE_GAPS.RECORD_ID).from(EVIDENCE_GAPS))),
                to == null ? DSL.noCondition() : EVIDENCE_RECORDS.OCCURRED_AT.lt(to));
        return pages.query(
                caller,
                page,
                EVIDENCE_RECORDS.ID,
                /* newestFirst= */ true,
                tx -> tx.sql()
                        .select(EVIDENCE_RECORDS.ID, EVIDENCE_RECORDS.BODY)
                        .from(EVIDENCE_RECORDS)
                        .where(which, belongsTo(tx, namespace)),
                row -> EvidenceRecord.headingOf(row.value2()));
    }

    private Condition belongsTo(Tx tx, Namespace namespace) {
        return authorizer.can(tx, Permission.EXPORT_EVIDENCE, namespace.key())
                ? DSL.condition("{0} && {1}", EVIDENCE_RECORDS.SCOPES, SqlArrays.texts(Scopes.wantedBy(tx, namespace)))
                : DSL.falseCondition();
    }
}
