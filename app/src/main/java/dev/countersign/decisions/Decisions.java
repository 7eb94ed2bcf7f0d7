package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toMap;

import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Ids;
import dev.countersign.platform.SqlArrays;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import dev.countersign.platform.live.Changed;
import dev.countersign.policies.PolicySamples;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.impl.DSL;
import org.jspecify.annotations.Nullable;

/** Stores decisions, so that an older evaluation never replaces a newer one. */
public final class Decisions {
    /**
     * These merge requests have been decided.
     *
     * @param changed those among them whose decision differs from their last
     */
    public record Decided(Tx tx, List<UUID> all, List<UUID> changed) {}

    /** How far a merge request has been decided. The last four are null until it first is. */
    private record Progress(
            long version,
            long projectVersion,
            @Nullable Instant evaluatedAt,
            @Nullable UUID decision,
            @Nullable String digest,
            @Nullable String status) {}

    static final Condition BEHIND_ITSELF = MERGE_REQUESTS.DECIDED_VERSION.lt(MERGE_REQUESTS.VERSION);

    /** Needs {@code projects} in the query. */
    static final Condition BEHIND_ITS_PROJECT = MERGE_REQUESTS.DECIDED_PROJECT_VERSION.lt(PROJECTS.VERSION);

    private Decisions() {}

    /** A merge request that has never been decided has no entry. */
    public static Map<UUID, StoredDecision> latest(Tx tx, Collection<UUID> mergeRequests) {
        Field<Boolean> stale = DSL.field(MergeRequests.OPEN.and(owed(tx).or(MERGE_REQUESTS.FACTS_OWED)));
        return tx.sql()
                .select(MERGE_REQUESTS.ID, stale)
                .select(StoredDecision.COLUMNS)
                .from(MERGE_REQUESTS)
                .join(PROJECTS)
                .on(PROJECTS.ID.eq(MERGE_REQUESTS.PROJECT_ID))
                .join(DECISIONS)
                .on(DECISIONS.ID.eq(MERGE_REQUESTS.DECISION_ID))
                .where(SqlArrays.among(MERGE_REQUESTS.ID, mergeRequests))
                .fetchMap(MERGE_REQUESTS.ID, row -> StoredDecision.of(row, row.get(stale)));
    }

    /** Those of its latest decision. Ask only once that is settled. */
    public static Errands errands(Tx tx, UUID mergeRequest) {
        return tx.sql()
                .select(DECISIONS.ERRANDS)
                .from(MERGE_REQUESTS)
                .join(DECISIONS)
                .on(DECISIONS.ID.eq(MERGE_REQUESTS.DECISION_ID))
                .where(MERGE_REQUESTS.ID.eq(mergeRequest))
                .fetchOptional(row -> StoredJson.read(row.value1(), Errands.class))
                .orElse(Errands.NONE);
    }

    static Condition behindTheClock(Tx tx) {
        return MERGE_REQUESTS.RECHECK_AT.isNotNull().and(MERGE_REQUESTS.RECHECK_AT.le(tx.now()));
    }

    static Condition owed(Tx tx) {
        return DSL.or(BEHIND_ITSELF, BEHIND_ITS_PROJECT, behindTheClock(tx));
    }

    /** Returns how many were stored. One that another transaction is changing is passed over, and stays owed. */
    static int store(Tx tx, List<Evaluation> evaluations) {
        // Before any row is locked: an upload may be storing the same blob, and will want the merge request next.
        Blob.store(
                tx, evaluations.stream().flatMap(each -> each.blobs().stream()).toList());
        Map<UUID, Evaluation.Packed> packed =
                evaluations.stream().collect(toMap(each -> each.mergeRequest().key(), Evaluation::pack));
        Map<UUID, Progress> locked = tx.sql()
                .select(
                        MERGE_REQUESTS.ID,
                        MERGE_REQUESTS.DECIDED_VERSION,
                        MERGE_REQUESTS.DECIDED_PROJECT_VERSION,
                        MERGE_REQUESTS.EVALUATED_AT,
                        MERGE_REQUESTS.DECISION_ID,
                        MERGE_REQUESTS.DECISION_DIGEST,
                        MERGE_REQUESTS.DECISION_STATUS)
                .from(MERGE_REQUESTS)
                .where(SqlArrays.among(MERGE_REQUESTS.ID, packed.keySet()))
                .forNoKeyUpdate()
                .skipLocked()
                .fetchMap(
                        MERGE_REQUESTS.ID,
                        row -> new Progress(
                                row.value2(), row.value3(), row.value4(), row.value5(), row.value6(), row.value7()));
        List<DecisionRows.Row> all = new ArrayList<>();
        List<DecisionRows.Row> changed = new ArrayList<>();
        for (Evaluation evaluation : evaluations) {
            Progress stored = locked.get(evaluation.mergeRequest().key());
            if (stored == null || !isNewer(evaluation, stored)) {
                continue;
            }
            Evaluation.Packed own =
                    requireNonNull(packed.get(evaluation.mergeRequest().key()));
            boolean same = own.digest().equals(stored.digest());
            DecisionRows.Row row =
                    new DecisionRows.Row(evaluation, same ? requireNonNull(stored.decision()) : Ids.next(), own);
            all.add(row);
            if (!same) {
                changed.add(row);
                VerdictLog.note(
                        tx,
                        evaluation.snapshot().project().path(),
                        evaluation.mergeRequest(),
                        stored.status(),
                        evaluation.decision());
            }
        }
        if (!all.isEmpty()) {
            DecisionRows.insert(tx, changed);
            DecisionRows.noteProgress(tx, all);
            PolicySamples.keep(
                    tx,
                    changed.stream().flatMap(row -> row.evaluation().samples()).toList());
            announce(tx, mergeRequests(all), mergeRequests(changed));
        }
        return all.size();
    }

    static void announce(Tx tx, List<UUID> all, List<UUID> changed) {
        tx.publish(new Decided(tx, all, changed));
        tx.publish(new Changed(tx, all));
        Changed.announce(tx, tx.organizationId());
    }

    /** Both versions come from one snapshot, so of two evaluations one is at least as new in both. Time settles a tie. */
    private static boolean isNewer(Evaluation evaluation, Progress stored) {
        int own = Long.compare(evaluation.mergeRequest().version(), stored.version());
        int project = Long.compare(evaluation.projectVersion(), stored.projectVersion());
        if (own == 0 && project == 0) {
            return stored.evaluatedAt() == null || evaluation.inputs().now().isAfter(stored.evaluatedAt());
        }
        return own >= 0 && project >= 0;
    }

    private static List<UUID> mergeRequests(List<DecisionRows.Row> rows) {
        return rows.stream().map(row -> row.evaluation().mergeRequest().key()).toList();
    }
}
