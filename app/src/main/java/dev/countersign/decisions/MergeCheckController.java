package dev.countersign.decisions;

import static dev.countersign.db.Tables.MERGE_REQUESTS;

import dev.countersign.access.Caller;
import dev.countersign.mergerequests.MergeRequest;
import dev.countersign.mergerequests.MergeRequests;
import dev.countersign.platform.Inputs;
import dev.countersign.platform.Tx;
import dev.countersign.platform.graphql.Check;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.graphql.data.method.annotation.Argument;
import org.springframework.graphql.data.method.annotation.ContextValue;
import org.springframework.graphql.data.method.annotation.SchemaMapping;
import org.springframework.stereotype.Controller;

/** The gate. It never answers from a stored decision. */
@Controller
class MergeCheckController {
    private final Decider decider;

    MergeCheckController(Decider decider) {
        this.decider = decider;
    }

    @SchemaMapping
    Check mergeCheck(
            MergeRequest asked,
            @Argument String sha,
            @Argument @Nullable String targetBranch,
            @Argument @Nullable String askingPipeline,
            @ContextValue Caller caller) {
        // A closed merge request is not decided again, so that a merged one keeps the decision that it was merged
        // under.
        Function<Tx, List<MergeRequest>> ifOpen =
                tx -> MergeRequests.all(tx, MERGE_REQUESTS.ID.eq(asked.key()).and(MergeRequests.OPEN));
        List<Evaluation> evaluations = askingPipeline == null
                ? decider.decide(caller, ifOpen)
                : decider.preview(caller, ifOpen, askingPipeline);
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
        List<Check.Reason> reasons = evaluation.decision().policies().stream()
                .filter(policy -> !policy.status().passes())
                .map(policy -> new Check.Reason(Check.Code.BLOCKED_BY_POLICY, policy.name() + ": " + policy.summary()))
                .toList();
        return reasons.isEmpty() && mergeRequest.factsOwed()
                ? Check.refused(
                        Check.Code.FACTS_PENDING,
                        "The host has announced a change that has not been read yet. Ask again shortly.")
                : new Check(reasons);
    }
}
