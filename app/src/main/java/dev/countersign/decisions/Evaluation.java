package dev.countersign.decisions;

import dev.countersign.engine.Decision;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A decision that has been reached and is not stored yet.
 *
 * @param mergeRequest as it was read, with the version that the decision is for
 * @param recheckAt when time alone could change it: a vulnerability ageing, or scans timing out
 */
record Evaluation(
        MergeRequest mergeRequest,
        long projectVersion,
        Decision decision,
        @Nullable Instant recheckAt,
        DecisionInputs inputs,
        List<Blob> blobs) {

    /** Equal for two evaluations that say the same, of the same commit and target, under the same policies. */
    String digest() {
        return Hashes.sha256(StoredJson.write(
                List.of(decision, mergeRequest.headSha(), mergeRequest.targetBranch(), inputs.policies())));
    }
}
