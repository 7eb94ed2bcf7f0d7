package dev.countersign.decisions;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Blob;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.StoredJson;
import dev.countersign.policies.PolicySamples;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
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
        List<Blob> blobs,
        List<BoundPolicy> policies,
        List<FileRuling> rulings,
        Snapshot snapshot,
        List<UUID> sourceReports,
        List<UUID> targetReports,
        @Nullable String disagreeingBotState) {

    /**
     * The tree as it is stored.
     *
     * @param digest equal for two evaluations that say the same, of the same commit and target, from the same policies
     *     and reports
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Packed(byte[] tree, Errands errands, String digest) {}

    Packed pack() {
        byte[] tree = StoredJson.pack(decision);
        Errands errands = Errands.of(decision, rulings);
        byte[] grounds = StoredJson.write(List.of(
                mergeRequest.headSha(),
                mergeRequest.targetBranch(),
                inputs.policiesHash(),
                rulings.stream().map(each -> each.file().text()).toList(),
                errands,
                sourceReports,
                targetReports));
        return new Packed(tree, errands, Hashes.sha256(grounds, tree));
    }

    /** As it would be read back. */
    StoredDecision asStored() {
        return new StoredDecision(
                decision,
                mergeRequest.headSha(),
                mergeRequest.targetBranch(),
                snapshot.now(),
                mergeRequest.factsOwed(),
                sourceReports,
                targetReports);
    }

    Stream<PolicySamples.Taken> samples() {
        return rulings.stream()
                .flatMap(each -> Stream.ofNullable(each.rego())
                        .flatMap(rego -> PolicySamples.Taken.of(
                                rego,
                                each.file().text(),
                                mergeRequest.projectKey(),
                                snapshot.project().path() + "!" + mergeRequest.number())
                                .stream()));
    }
}
