package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_LINKS;
import static dev.countersign.db.Tables.EVIDENCE_RECORDS;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.access.Caller;
import dev.countersign.audit.Audit;
import dev.countersign.db.tables.records.EvidenceLinksRecord;
import dev.countersign.evidence.format.Checkpoint;
import dev.countersign.evidence.format.ExportWriter;
import dev.countersign.evidence.format.Link;
import dev.countersign.evidence.format.Selection;
import dev.countersign.organizations.Organizations;
import dev.countersign.platform.Blob;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Record;
import org.jooq.Result;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** Walks the chain for an export. What is sealed never changes, so each piece is read in a short transaction of its own. */
@Component
class Exports {
    private static final int LINKS_AT_A_TIME = 200;

    /** Few, since one can hold all the findings of a large report. */
    private static final int BLOBS_AT_A_TIME = 20;

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Entry(Link link, byte @Nullable [] body, List<String> blobs) {}

    private final Transactions transactions;
    private final Chain chain;
    private final EvidenceKeys keys;

    Exports(Transactions transactions, Chain chain, EvidenceKeys keys) {
        this.transactions = transactions;
        this.chain = chain;
        this.keys = keys;
    }

    void write(Caller caller, Selection selection, ExportWriter writer) throws IOException {
        Chain.End end = chain.sealAll(caller);
        Checkpoint checkpoint = transactions.write(caller, tx -> {
            String slug = Organizations.current(tx).slug();
            Audit.record(
                    tx,
                    "evidence.export",
                    requireNonNullElse(selection.group(), slug),
                    Map.of("selection", selection.inWords(), "position", end.position(), "hash", end.hash()));
            return new Checkpoint(
                    Checkpoint.VERSION,
                    tx.organizationId(),
                    slug,
                    tx.now(),
                    end.position(),
                    end.hash(),
                    selection,
                    selection.from() == null ? Set.of() : Gaps.unended(tx));
        });

        writer.begin(checkpoint, transactions.write(caller, keys::privateKey));
        for (long done = 0; done < end.position(); done += LINKS_AT_A_TIME) {
            Condition next =
                    EVIDENCE_LINKS.POSITION.between(done + 1, Math.min(done + LINKS_AT_A_TIME, end.position()));
            List<Entry> entries = transactions.read(caller, tx -> read(tx, next, checkpoint));
            writeBlobs(
                    caller,
                    writer,
                    writer.lacking(entries.stream()
                            .flatMap(entry -> entry.blobs().stream())
                            .distinct()
                            .toList()));
            for (Entry entry : entries) {
                writer.link(entry.link(), entry.body());
            }
        }
    }

    private void writeBlobs(Caller caller, ExportWriter writer, List<String> hashes) throws IOException {
        for (int first = 0; first < hashes.size(); first += BLOBS_AT_A_TIME) {
            List<String> some = hashes.subList(first, Math.min(first + BLOBS_AT_A_TIME, hashes.size()));
            for (Map.Entry<String, byte[]> blob :
                    transactions.read(caller, tx -> Blob.loadPacked(tx, some)).entrySet()) {
                writer.blob(blob.getKey(), blob.getValue());
            }
        }
    }

    private static List<Entry> read(Tx tx, Condition which, Checkpoint checkpoint) {
        Result<EvidenceLinksRecord> sealed = tx.sql()
                .selectFrom(EVIDENCE_LINKS)
                .where(which)
                .orderBy(EVIDENCE_LINKS.POSITION)
                .fetch();
        Map<UUID, Record> records = tx.sql()
                .select(Chain.COLUMNS)
                .from(EVIDENCE_RECORDS)
                .where(SqlArrays.among(EVIDENCE_RECORDS.ID, sealed.getValues(EVIDENCE_LINKS.RECORD_ID)))
                .fetchMap(EVIDENCE_RECORDS.ID);
        Map<UUID, Link> links = new LinkedHashMap<>();
        sealed.forEach(row -> links.put(
                row.getRecordId(),
                Chain.link(requireNonNull(records.get(row.getRecordId())), row.getPosition(), row.getHash())));
        List<UUID> wanted = links.entrySet().stream()
                .filter(each -> checkpoint.includes(each.getValue()))
                .map(Map.Entry::getKey)
                .toList();
        var bodies = tx.sql()
                .select(EVIDENCE_RECORDS.ID, EVIDENCE_RECORDS.BODY, EVIDENCE_RECORDS.BLOBS)
                .from(EVIDENCE_RECORDS)
                .where(SqlArrays.among(EVIDENCE_RECORDS.ID, wanted))
                .fetchMap(EVIDENCE_RECORDS.ID);
        return links.entrySet().stream()
                .map(each -> {
                    var body = bodies.get(each.getKey());
                    return body == null
                            ? new Entry(each.getValue(), null, List.of())
                            : new Entry(each.getValue(), body.value2(), List.of(body.value3()));
                })
                .toList();
    }
}
