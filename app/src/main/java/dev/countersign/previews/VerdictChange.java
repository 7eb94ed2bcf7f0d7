package dev.countersign.previews;

import dev.countersign.decisions.DraftTrials;
import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import dev.countersign.engine.Wording;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.platform.Inputs;
import dev.countersign.policies.Draft;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A merge request's status under the policies in force and under a draft. */
public record VerdictChange(UUID mergeRequestKey, UUID projectKey, Status before, Status after, List<Reason> reasons) {
    private static final int MOST_REASONS = 10;
    private static final int LONGEST_SUMMARY = 1000;

    public enum Effect {
        BLOCKS,
        UNBLOCKS,
        NEITHER;

        static Effect between(Status before, Status after) {
            if (before.passes() == after.passes()) {
                return NEITHER;
            }
            return before.passes() ? BLOCKS : UNBLOCKS;
        }
    }

    /** What one policy says under the draft. If it lets go, the summary is of what it has against the change now. */
    public record Reason(String policyName, boolean blocks, String summary) {}

    /** Empty for a merge that only others' policies block, and did anyway. */
    static Optional<VerdictChange> of(DraftTrials.Difference difference, Draft draft) {
        MergeRequest mergeRequest = difference.mergeRequest();
        boolean merged = !mergeRequest.isOpen();
        Map<String, PolicyOutcome> before = blocking(difference.before());
        Map<String, PolicyOutcome> after = blocking(difference.after());
        Stream<Reason> blocks = after.values().stream()
                .filter(policy ->
                        (merged && draft.policyIds().contains(policy.id())) || isNews(policy, before.get(policy.id())))
                .map(policy -> reason(policy, /* blocks= */ true));
        Stream<Reason> letsGo = before.values().stream()
                .filter(policy -> !merged && !after.containsKey(policy.id()))
                .map(policy -> reason(policy, /* blocks= */ false));
        List<Reason> reasons = Stream.concat(blocks, letsGo).limit(MOST_REASONS).toList();

        return merged && reasons.isEmpty()
                ? Optional.empty()
                : Optional.of(new VerdictChange(
                        mergeRequest.key(),
                        mergeRequest.projectKey(),
                        difference.before().status(),
                        difference.after().status(),
                        reasons));
    }

    private static boolean isNews(PolicyOutcome policy, @Nullable PolicyOutcome before) {
        return before == null || before.status() != policy.status();
    }

    private static Map<String, PolicyOutcome> blocking(Decision decision) {
        Map<String, PolicyOutcome> byId = new LinkedHashMap<>();
        decision.policies().stream()
                .filter(policy -> !policy.status().passes())
                .forEach(policy -> byId.put(policy.id(), policy));
        return byId;
    }

    private static Reason reason(PolicyOutcome policy, boolean blocks) {
        return new Reason(
                Inputs.storable(policy.name()),
                blocks,
                Inputs.storable(Wording.shorten(policy.summary(), LONGEST_SUMMARY)));
    }
}
