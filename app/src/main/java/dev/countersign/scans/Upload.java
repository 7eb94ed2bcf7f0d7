package dev.countersign.scans;

import dev.countersign.access.JobIdentity;
import dev.countersign.engine.Severity;
import org.jspecify.annotations.Nullable;

/**
 * What an uploader says about a report file.
 *
 * @param branch the branch whose tip the commit is
 * @param severity for every finding, in place of the report's
 * @param succeeded in place of what the report says of itself
 * @param replace whether the commit's earlier reports of the same scan are to stop counting
 */
public record Upload(
        String sha,
        @Nullable String branch,
        @Nullable String category,
        @Nullable String pipeline,
        @Nullable String pipelineSource,
        @Nullable Severity severity,
        @Nullable Boolean succeeded,
        boolean replace) {

    /** With what the host has said of the job in place of what the job says of itself. */
    Upload by(JobIdentity job) {
        job.requireOwn(sha);
        return new Upload(sha, job.branch(), category, job.pipeline(), job.source(), severity, succeeded, replace);
    }

    /** For a commit, with nothing more said. */
    public static Upload of(String sha) {
        return new Upload(sha, null, null, null, null, null, null, false);
    }
}
