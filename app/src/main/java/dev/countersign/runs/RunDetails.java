package dev.countersign.runs;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a pipeline says of the run that it opens, but for its type and changes. We take its word.
 *
 * @param needsReview whether it is to wait for a review after it starts, where it would not otherwise
 */
record RunDetails(
        Commit commit,
        @Nullable String command,
        boolean needsReview,
        boolean driftDetection,
        boolean basedOnLocalWorkspace,
        @Nullable String triggeredBy,
        List<String> flags,
        List<String> metadata,
        @Nullable RuntimeConfig runtimeConfig) {

    record Commit(
            String sha,
            @Nullable String branch,
            String author,
            String message,
            @Nullable Instant createdAt,
            @Nullable Boolean onTrackedBranch) {}

    record RuntimeConfig(
            List<String> beforeInit,
            String projectRoot,
            String runnerImage,
            @Nullable String terraformVersion) {}
}
