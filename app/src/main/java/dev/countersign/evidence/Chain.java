package dev.countersign.evidence;

import static dev.countersign.db.Tables.EVIDENCE_LINKS;
import static dev.countersign.db.Tables.EVIDENCE_RECORDS;
import static dev.countersign.db.Tables.EVIDENCE_UNSEALED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.evidence.format.Link;
import dev.countersign.platform.Actor;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.platform.jobs.Jobs;
import dev.countersign.platform.jobs.Worker;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import org.jooq.Field;
import org.jooq.Record;
import org.jooq.impl.DSL;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;

/** Seals an organization's records into its hash chain, in the background. */
@Component
class Chain implements Worker {
    /** The last link. Before the first, its position is 0. */
    record End(long position, String hash) {}

    /** What {@link #link} reads of a record. */
    static final List<Field<?>> COLUMNS = List.of(
            EVIDENCE_RECORDS.ID,
            EVIDENCE_RECORDS.OCCURRED_AT,
            EVIDENCE_RECORDS.ENDED_AT,
            EVIDENCE_RECORDS.SCOPES,
            EVIDENCE_RECORDS.DIGEST);

    private static final String NAME = "seal-evidence";
    private static final int BATCH = 1000;

    private final Transactions transactions;
    private final Jobs jobs;

    Chain(Transactions transactions, Jobs jobs) {
        this.transactions = transactions;
        this.jobs = jobs;
    }

    @EventListener
    void on(Records.Added event) {
        jobs.wake(event.tx(), NAME);
    }

    @Override
    public String name() {
        return NAME;
    }

    @Override
    public boolean live() {
        return false;
    }

    @Override
    public Collection<UUID> lanesDue(Tx tx) {
        return tx.sql().fetchExists(EVIDENCE_UNSEALED) ? List.of(tx.organizationId()) : List.of();
    }

    @Override
    public void runBatch(Actor system, UUID lane) {
        transactions.write(system, Chain::sealSome);
    }

    /** Every record that was committed before the call is in the chain that this ends. */
    End sealAll(Actor actor) {
        int sealed;
        do {
            sealed = transactions.write(actor, Chain::sealSome);
        } while (sealed == BATCH);
        return transactions.read(actor, Chain::end);
    }

    static Link link(Record row, long position, String hash) {
        String digest = row.get(EVIDENCE_RECORDS.DIGEST);
        return new Link(
                position,
                row.get(EVIDENCE_RECORDS.OCCURRED_AT),
                row.get(EVIDENCE_RECORDS.ENDED_AT),
                Link.tags(digest, List.of(row.get(EVIDENCE_RECORDS.SCOPES))),
                digest,
                hash);
    }

    private static int sealSome(Tx tx) {
        tx.lock(UUID.nameUUIDFromBytes((NAME + tx.organizationId()).getBytes(UTF_8)));
        List<UUID> keys = tx.sql()
                .select(EVIDENCE_UNSEALED.RECORD_ID)
                .from(EVIDENCE_UNSEALED)
                .orderBy(EVIDENCE_UNSEALED.RECORD_ID)
                .limit(BATCH)
                .fetch(EVIDENCE_UNSEALED.RECORD_ID);
        if (keys.isEmpty()) {
            return 0;
        }
        End end = end(tx);
        List<UUID> records = new ArrayList<>();
        List<String> hashes = new ArrayList<>();
        String hash = end.hash();
        for (Record row : tx.sql()
                .select(COLUMNS)
                .from(EVIDENCE_RECORDS)
                .where(SqlArrays.among(EVIDENCE_RECORDS.ID, keys))
                .orderBy(EVIDENCE_RECORDS.ID)
                .fetch()) {
            records.add(row.get(EVIDENCE_RECORDS.ID));
            hash = link(row, end.position() + records.size(), "").hashAfter(hash);
            hashes.add(hash);
        }
        tx.sql()
                .execute(
                        "insert into evidence_links (record_id, hash, position) select record, hash, {0} + place from unnest({1}, {2}) with ordinality as new (record, hash, place)",
                        DSL.val(end.position()), SqlArrays.uuids(records), SqlArrays.texts(hashes));
        tx.sql()
                .deleteFrom(EVIDENCE_UNSEALED)
                .where(SqlArrays.among(EVIDENCE_UNSEALED.RECORD_ID, keys))
                .execute();
        return keys.size();
    }

    private static End end(Tx tx) {
        return tx.sql()
                .selectFrom(EVIDENCE_LINKS)
                .orderBy(EVIDENCE_LINKS.POSITION.desc())
                .limit(1)
                .fetchOptional(row -> new End(row.getPosition(), row.getHash()))
                .orElse(new End(0, Link.start(tx.organizationId())));
    }
}
