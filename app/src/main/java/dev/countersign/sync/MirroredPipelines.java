package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_MERGE_REQUESTS;

import dev.countersign.hosts.HostPipeline;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.StoredJson;
import dev.countersign.platform.Tx;
import org.jooq.JSON;
import org.jspecify.annotations.Nullable;

/** The pipeline that holds each merge request's status, as JSON that is the same for the same pipeline. */
final class MirroredPipelines {
    private MirroredPipelines() {}

    /** Null on a host whose statuses belong to the commit. */
    static @Nullable HostPipeline of(Tx tx, MergeRequest mergeRequest) {
        return read(tx.sql()
                .select(HOST_MERGE_REQUESTS.PIPELINE)
                .from(HOST_MERGE_REQUESTS)
                .where(ReadRequests.rowOf(mergeRequest.projectKey(), mergeRequest.number()))
                .fetchOne(HOST_MERGE_REQUESTS.PIPELINE));
    }

    static @Nullable HostPipeline read(@Nullable JSON column) {
        return column == null ? null : StoredJson.read(column, HostPipeline.class);
    }

    static @Nullable JSON column(@Nullable HostPipeline pipeline) {
        return pipeline == null ? null : StoredJson.column(pipeline);
    }
}
