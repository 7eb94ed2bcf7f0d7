package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_ARTIFACTS;

import dev.countersign.db.tables.records.HostArtifactsRecord;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An artifact that we have looked for reports in.
 *
 * @param error why some of them could not be taken
 */
record FetchedArtifact(
        UUID key,
        String sha,
        String pipeline,
        String name,
        @Nullable String error,
        Instant fetchedAt) {
    static FetchedArtifact of(HostArtifactsRecord row) {
        return new FetchedArtifact(
                row.getId(), row.getSha(), row.getPipeline(), row.getName(), row.getError(), row.getFetchedAt());
    }

    void record(Tx tx, Project project, String externalId) {
        HostArtifactsRecord row = tx.sql().newRecord(HOST_ARTIFACTS);
        row.setId(key);
        row.setProjectId(project.key());
        row.setSha(sha);
        row.setExternalId(externalId);
        row.setPipeline(pipeline);
        row.setName(name);
        row.setError(error);
        row.setFetchedAt(fetchedAt);
        row.insert();
    }
}
