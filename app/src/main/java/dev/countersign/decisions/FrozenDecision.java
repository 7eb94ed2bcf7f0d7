package dev.countersign.decisions;

import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Wording;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A decision as it stood at a merge, with all that it takes to reach it again.
 *
 * @param programs by the SHA-256 of each Rego policy's text, the blob of its Wasm
 * @param blobs the hash of every one that it rests on
 */
public record FrozenDecision(
        Decision decision, DecisionInputs inputs, Map<String, String> programs, List<String> blobs) {
    public Change change() {
        return inputs.mergeRequest();
    }

    /** A sentence for each policy that was binding and did not pass. */
    public List<String> objections() {
        return MergeChecks.objections(decision.enforced());
    }

    /** The same for those that were only observed. */
    public List<String> observedObjections() {
        return MergeChecks.objections(decision.observed());
    }

    /**
     * Decides again, and says in a sentence how the result differs. Wording is not compared, since it changes between
     * versions. Nor is a policy that could not be run: that can have been a matter of the server's load.
     */
    public Optional<String> differenceOnReplay(Materials materials) {
        if (decision.policies().stream().anyMatch(policy -> policy.id().equals(Verdict.OUR_FAULT))) {
            return Optional.empty();
        }
        List<PolicyOutcome> again = inputs.replay(materials).policies();
        if (!again.stream()
                .map(PolicyOutcome::id)
                .toList()
                .equals(decision.policies().stream().map(PolicyOutcome::id).toList())) {
            return Optional.of("Other policies apply.");
        }
        for (int i = 0; i < again.size(); i++) {
            PolicyOutcome then = decision.policies().get(i);
            boolean run =
                    then.errors().stream().noneMatch(error -> error.code() == EvaluationError.Code.POLICY_UNREADABLE);
            if (run && !gist(then).equals(gist(again.get(i)))) {
                return Optional.of("The policy " + Wording.quote(then.name()) + " was " + gist(then)
                        + ", and comes out as " + gist(again.get(i)) + ".");
            }
        }
        return decision.status() == Decision.of(decision.policies(), null).status()
                ? Optional.empty()
                : Optional.of("The verdict is not the worst of its policies'.");
    }

    private static String gist(PolicyOutcome outcome) {
        return Wording.spelling(outcome.status()) + (outcome.observed() ? " and only observed" : "")
                + " with approvals from "
                + outcome.requirements().stream()
                        .flatMap(each -> each.approvedBy().stream())
                        .distinct()
                        .sorted()
                        .toList();
    }
}
