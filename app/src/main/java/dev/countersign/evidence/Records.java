package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_RECORDS;
import static dev.countersign.db.Tables.EVIDENCE_UNSEALED;

import dev.countersign.evidence.format.EvidenceRecord;
import dev.countersign.evidence.format.Heading;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adds records. Each commits with what it speaks of, and is sealed afterwards, so that writers never wait on the chain. */
final class Records {
    record Added(Tx tx) {}

    private Records() {}

    /** For what has just happened. */
    static Heading heading(
            Tx tx, Heading.Kind kind, String path, @Nullable String actor, String summary, Map<String, ?> details) {
        return new Heading(Ids.next(), kind, tx.now(), null, tx.now(), path, actor, summary, details, null);
    }

    static void add(Tx tx, Heading heading, Collection<String> scopes) {
        add(tx, new EvidenceRecord(heading, List.of(), null), scopes);
    }

    static void add(Tx tx, EvidenceRecord record, Collection<String> scopes) {
        Heading heading = record.heading();
        tx.sql()
                .insertInto(EVIDENCE_RECORDS)
                .set(EVIDENCE_RECORDS.ID, heading.key())
                .set(EVIDENCE_RECORDS.KIND, heading.kind().name())
                .set(EVIDENCE_RECORDS.OCCURRED_AT, heading.at())
                .set(EVIDENCE_RECORDS.ENDED_AT, heading.until())
                .set(EVIDENCE_RECORDS.SCOPES, scopes.toArray(String[]::new))
                .set(EVIDENCE_RECORDS.BLOBS, record.blobs().toArray(String[]::new))
                .set(EVIDENCE_RECORDS.BODY, StoredJson.pack(record))
                .set(EVIDENCE_RECORDS.DIGEST, StoredJson.digest(record))
                .execute();
        tx.sql()
                .insertInto(EVIDENCE_UNSEALED, EVIDENCE_UNSEALED.RECORD_ID)
                .values(heading.key())
                .execute();
        tx.publish(new Added(tx));
    }
}
