package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static dev.countersign.db.Tables.MERGE_REQUESTS;
import static dev.countersign.db.Tables.PROJECTS;

import dev.countersign.db.tables.records.DecisionsRecord;
import dev.countersign.db.tables.records.MergeRequestsRecord;
import dev.countersign.engine.Decision;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jooq.Condition;
import org.jooq.Field;
import org.jooq.Query;
import org.jooq.impl.DSL;

/** Stores decisions, so that an older evaluation never replaces a newer one. */
public final class Decisions {
    /**
     * These merge requests have been decided.
     *
     * @param changed those among them whose decision differs from their last
     */
    public record Decided(Tx tx, List<UUID> all, List<UUID> changed) {}

    static final Condition BEHIND_ITSELF = MERGE_REQUESTS.DECIDED_VERSION.lt(MERGE_REQUESTS.VERSION);

    /** Needs {@code projects} in the query. */
    static final Condition BEHIND_ITS_PROJECT = MERGE_REQUESTS.DECIDED_PROJECT_VERSION.lt(PROJECTS.VERSION);

    private Decisions() {}

    /** A merge request that has never been decided has no entry. */
    public static Map<UUID, StoredDecision> latest(Tx tx, Collection<UUID> mergeRequests) {
        Field<Boolean> stale = DSL.field(MergeRequests.OPEN.and(owed(tx).or(MERGE_REQUESTS.FACTS_OWED)));
        return tx.sql()
                .select(
                        MERGE_REQUESTS.ID,
                        DECISIONS.TREE,
                        DECISIONS.HEAD_SHA,
                        DECISIONS.TARGET_BRANCH,
                        DECISIONS.DECIDED_AT,
                        stale,
                        DECISIONS.SOURCE_REPORTS,
                        DECISIONS.TARGET_REPORTS)
                .from(MERGE_REQUESTS)
                .join(PROJECTS)
                .on(PROJECTS.ID.eq(MERGE_REQUESTS.PROJECT_ID))
                .join(DECISIONS)
                .on(DECISIONS.ID.eq(MERGE_REQUESTS.DECISION_ID))
                .where(MERGE_REQUESTS.ID.in(mergeRequests))
                .fetchMap(
                        MERGE_REQUESTS.ID,
                        row -> new StoredDecision(
                                StoredJson.unpack(row.value2(), Decision.class),
                                row.value3(),
                                row.value4(),
                                row.value5(),
                                row.value6(),
                                List.of(row.value7()),
                                List.of(row.value8())));
    }

    static Condition behindTheClock(Tx tx) {
        return MERGE_REQUESTS.RECHECK_AT.isNotNull().and(MERGE_REQUESTS.RECHECK_AT.le(tx.now()));
    }

    private static Condition owed(Tx tx) {
        return DSL.or(BEHIND_ITSELF, BEHIND_ITS_PROJECT, behindTheClock(tx));
    }

    /** Returns how many were stored. One that another transaction is changing is passed over, and stays owed. */
    static int store(Tx tx, List<Evaluation> evaluations) {
        // Before any row is locked: an upload may be storing the same blob, and will want the merge request next.
        Blob.store(
                tx, evaluations.stream().flatMap(each -> each.blobs().stream()).toList());
        Map<UUID, MergeRequestsRecord> rows = tx.sql()
                .select(
                        MERGE_REQUESTS.ID,
                        MERGE_REQUESTS.DECIDED_VERSION,
                        MERGE_REQUESTS.DECIDED_PROJECT_VERSION,
                        MERGE_REQUESTS.EVALUATED_AT,
                        MERGE_REQUESTS.DECISION_DIGEST)
                .from(MERGE_REQUESTS)
                .where(MERGE_REQUESTS.ID.in(evaluations.stream()
                        .map(each -> each.mergeRequest().key())
                        .toList()))
                .forNoKeyUpdate()
                .skipLocked()
                .fetchMap(MERGE_REQUESTS.ID, row -> row.into(MERGE_REQUESTS));
        List<Query> writes = new ArrayList<>();
        List<UUID> all = new ArrayList<>();
        List<UUID> changed = new ArrayList<>();
        for (Evaluation evaluation : evaluations) {
            UUID key = evaluation.mergeRequest().key();
            MergeRequestsRecord row = rows.get(key);
            if (row == null || !isNewer(evaluation, row)) {
                continue;
            }
            MergeRequestsRecord update = progress(evaluation);
            String digest = evaluation.digest();
            if (!digest.equals(row.getDecisionDigest())) {
                update.setDecisionId(Ids.next());
                update.setDecisionDigest(digest);
                update.setDecisionStatus(evaluation.decision().status().name());
                writes.add(tx.sql().insertInto(DECISIONS).set(decision(update.getDecisionId(), evaluation)));
                changed.add(key);
            }
            writes.add(tx.sql().update(MERGE_REQUESTS).set(update).where(MERGE_REQUESTS.ID.eq(key)));
            all.add(key);
        }
        if (!all.isEmpty()) {
            writes.forEach(Query::execute);
            tx.publish(new Decided(tx, all, changed));
        }
        return all.size();
    }

    /** Both versions come from one snapshot, so of two evaluations one is at least as new in both. Time settles a tie. */
    private static boolean isNewer(Evaluation evaluation, MergeRequestsRecord stored) {
        int own = Long.compare(evaluation.mergeRequest().version(), stored.getDecidedVersion());
        int project = Long.compare(evaluation.projectVersion(), stored.getDecidedProjectVersion());
        if (own == 0 && project == 0) {
            return evaluation.inputs().now().isAfter(stored.getEvaluatedAt());
        }
        return own >= 0 && project >= 0;
    }

    private static MergeRequestsRecord progress(Evaluation evaluation) {
        MergeRequestsRecord row = new MergeRequestsRecord();
        row.setDecidedVersion(evaluation.mergeRequest().version());
        row.setDecidedProjectVersion(evaluation.projectVersion());
        row.setEvaluatedAt(evaluation.inputs().now());
        row.setRecheckAt(evaluation.recheckAt());
        return row;
    }

    private static DecisionsRecord decision(UUID key, Evaluation evaluation) {
        DecisionsRecord row = new DecisionsRecord();
        row.setId(key);
        row.setMergeRequestId(evaluation.mergeRequest().key());
        row.setStatus(evaluation.decision().status().name());
        row.setHeadSha(evaluation.mergeRequest().headSha());
        row.setTargetBranch(evaluation.mergeRequest().targetBranch());
        row.setDecidedAt(evaluation.inputs().now());
        row.setTree(StoredJson.pack(evaluation.decision()));
        row.setSourceReports(evaluation.sourceReports().toArray(UUID[]::new));
        row.setTargetReports(evaluation.targetReports().toArray(UUID[]::new));
        row.setInputs(StoredJson.pack(evaluation.inputs()));
        return row;
    }
}
