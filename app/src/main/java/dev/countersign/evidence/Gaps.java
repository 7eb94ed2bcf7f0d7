package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_GAPS;
import static dev.countersign.db.Tables.EVIDENCE_LINKS;
import static dev.countersign.db.Tables.EVIDENCE_RECORDS;
import static dev.countersign.db.Tables.HOST_NAMESPACES;

import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.connections.HostOutages;
import dev.countersign.evidence.format.EvidenceRecord;
import dev.countersign.evidence.format.Heading;
import dev.countersign.organizations.NamespaceEvents;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Keeps the periods without enforcement. A record never changes, so one that is still going on gets a second at its end. */
@Component
class Gaps {
    /** Where their starts stand in the chain. */
    static Set<Long> unended(Tx tx) {
        return new TreeSet<>(tx.sql()
                .fetchValues(DSL.select(EVIDENCE_LINKS.POSITION)
                        .from(EVIDENCE_LINKS)
                        .where(EVIDENCE_LINKS.RECORD_ID.in(
                                DSL.select(EVIDENCE_GAPS.RECORD_ID).from(EVIDENCE_GAPS)))));
    }

    /** Does nothing while one of this subject is going on. */
    static void begin(
            Tx tx, String subject, String path, String summary, Map<String, ?> details, Collection<String> scopes) {
        if (!tx.sql().fetchExists(EVIDENCE_GAPS, EVIDENCE_GAPS.SUBJECT.eq(subject))) {
            Heading heading = Records.heading(tx, Heading.Kind.UNENFORCED, path, null, summary, details);
            Records.add(tx, heading, scopes);
            tx.sql()
                    .insertInto(EVIDENCE_GAPS, EVIDENCE_GAPS.SUBJECT, EVIDENCE_GAPS.RECORD_ID)
                    .values(subject, heading.key())
                    .execute();
        }
    }

    static void end(Tx tx, String subject) {
        tx.sql()
                .deleteFrom(EVIDENCE_GAPS)
                .where(EVIDENCE_GAPS.SUBJECT.eq(subject))
                .returning()
                .fetchOptional()
                .map(gap -> tx.sql().fetchSingle(EVIDENCE_RECORDS, EVIDENCE_RECORDS.ID.eq(gap.getRecordId())))
                .ifPresent(row -> {
                    Heading start = EvidenceRecord.headingOf(row.getBody());
                    passed(tx, start.at(), start.path(), start.summary(), start.details(), List.of(row.getScopes()));
                });
    }

    /** For one that ends now. */
    static void passed(
            Tx tx, Instant since, String path, String summary, Map<String, ?> details, Collection<String> scopes) {
        Records.add(
                tx,
                new Heading(
                        Ids.next(),
                        Heading.Kind.UNENFORCED,
                        since,
                        tx.now(),
                        tx.now(),
                        path,
                        null,
                        summary,
                        details,
                        null),
                scopes);
    }

    @EventListener
    void on(HostOutages.Changed event) {
        Tx tx = event.tx();
        HostConnection connection = event.connection();
        if (event.begun()) {
            begin(
                    tx,
                    connection.key().toString(),
                    "",
                    "The Git host could not be used, so no verdict was posted or withdrawn and no protection was checked.",
                    Map.of("host", connection.baseUrl().toString()),
                    Scopes.over(
                            tx,
                            tx.sql()
                                    .fetch(HOST_NAMESPACES, HOST_NAMESPACES.CONNECTION_ID.eq(connection.key()))
                                    .getValues(HOST_NAMESPACES.GROUP_ID)));
        } else {
            end(tx, connection.key().toString());
        }
    }

    @EventListener
    void on(HostConnections.Deleting event) {
        end(event.tx(), event.connection().key().toString());
    }

    /** The subject of a branch's period starts with its project. */
    @EventListener
    void on(NamespaceEvents.Deleting event) {
        event.tx()
                .sql()
                .fetch(
                        EVIDENCE_GAPS,
                        EVIDENCE_GAPS.SUBJECT.startsWith(event.namespace().key().toString()))
                .getValues(EVIDENCE_GAPS.SUBJECT)
                .forEach(subject -> end(event.tx(), subject));
    }
}
