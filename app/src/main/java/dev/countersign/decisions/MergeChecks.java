package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.engine.Decision;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Check;
import java.util.List;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/** The gate. It never answers from a stored decision. */
@Component
public final class MergeChecks {
    private final Decider decider;

    MergeChecks(Decider decider) {
        this.decider = decider;
    }

    /** Whether this head may be merged now. With an asking pipeline, that one's end is not waited for. */
    public Check check(
            Actor actor,
            UUID mergeRequestKey,
            String sha,
            @Nullable String targetBranch,
            @Nullable String askingPipeline) {
        // A closed merge request is not decided again, so that a merged one keeps the decision that it was merged
        // under.
        Function<Tx, List<MergeRequest>> ifOpen = tx ->
                MergeRequests.all(tx, MERGE_REQUESTS.ID.eq(mergeRequestKey).and(MergeRequests.OPEN));
        List<Evaluation> evaluations =
                askingPipeline == null ? decider.decide(actor, ifOpen) : decider.preview(actor, ifOpen, askingPipeline);
        if (evaluations.isEmpty()) {
            return Check.refused(Check.Code.NOT_OPEN, "The merge request is not open.");
        }
        Evaluation evaluation = evaluations.get(0);
        MergeRequest mergeRequest = evaluation.mergeRequest();
        if (!sha.equalsIgnoreCase(mergeRequest.headSha())) {
            return Check.refused(
                    Check.Code.SHA_MISMATCH,
                    Inputs.quote(sha) + " is not the head of the merge request, which is " + mergeRequest.headSha()
                            + ".");
        }
        if (targetBranch != null && !targetBranch.equals(mergeRequest.targetBranch())) {
            return Check.refused(
                    Check.Code.TARGET_MISMATCH,
                    "The merge request targets " + mergeRequest.targetBranch() + ", not " + Inputs.quote(targetBranch)
                            + ".");
        }
        if (evaluation.inputs().project().archived()) {
            return Check.refused(Check.Code.ARCHIVED, "The project is archived.");
        }
        List<Check.Reason> reasons = objections(evaluation.decision().enforced()).stream()
                .map(objection -> new Check.Reason(Check.Code.BLOCKED_BY_POLICY, objection))
                .toList();
        return reasons.isEmpty() && mergeRequest.factsOwed()
                ? Check.refused(
                        Check.Code.FACTS_PENDING,
                        "The host has announced a change that has not been read yet. Ask again shortly, unless its connection has been released.")
                : new Check(reasons);
    }

    static List<String> objections(Decision decision) {
        return decision.policies().stream()
                .filter(policy -> !policy.status().passes())
                .map(policy -> policy.name() + ": " + policy.summary())
                .toList();
    }
}
