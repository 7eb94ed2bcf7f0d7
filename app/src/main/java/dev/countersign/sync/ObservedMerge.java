package dev.countersign.sync;

import static dev.countersign.db.Tables.OBSERVED_MERGES;
import static java.util.Objects.requireNonNull;

import dev.countersign.db.tables.records.ObservedMergesRecord;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** A merge that an observed policy would have blocked. */
record ObservedMerge(UUID key, UUID projectKey, String iid, String sha, List<String> reasons, Instant mergedAt) {
    static ObservedMerge of(ObservedMergesRecord row) {
        return new ObservedMerge(
                row.getId(),
                row.getProjectId(),
                row.getIid().toString(),
                row.getSha(),
                List.of(row.getReasons()),
                row.getMergedAt());
    }

    static void record(Tx tx, MergeRequest merged, List<String> reasons) {
        ObservedMergesRecord row = tx.sql().newRecord(OBSERVED_MERGES);
        row.setId(Ids.next());
        row.setProjectId(merged.projectKey());
        row.setIid(merged.number());
        row.setSha(merged.headSha());
        row.setReasons(reasons.stream().map(Inputs::storable).toArray(String[]::new));
        row.setMergedAt(requireNonNull(merged.mergedAt()));
        row.insert();
    }
}
