package dev.countersign.engine;

import com.fasterxml.jackson.annotation.JsonInclude;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one policy says about one merge request.
 *
 * @param id the caller's key for the policy, since names can repeat
 * @param summary one sentence that explains the status, such as why it was skipped or who is still needed
 * @param requirements one for each set of approvals that the policy can ask for
 * @param warnOnly whether a violation may be dismissed instead of approved
 * @param wantsComment whether the policy asks for its violations to be posted on the merge request
 * @param tree how its rules combine; null for a GitLab or Rego policy, and for a file that cannot be read
 * @param observed whether it is only reported, and holds nothing back
 */
public record PolicyOutcome(
        String id,
        String name,
        Status status,
        String summary,
        List<Requirement> requirements,
        List<Violation> violations,
        List<EvaluationError> errors,
        boolean warnOnly,
        boolean wantsComment,
        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable DecisionNode tree,
        boolean observed) {

    /** One that binds. */
    public PolicyOutcome(
            String id,
            String name,
            Status status,
            String summary,
            List<Requirement> requirements,
            List<Violation> violations,
            List<EvaluationError> errors,
            boolean warnOnly,
            boolean wantsComment,
            @Nullable DecisionNode tree) {
        this(
                id,
                name,
                status,
                summary,
                requirements,
                violations,
                errors,
                warnOnly,
                wantsComment,
                tree,
                /* observed= */ false);
    }

    /** The outcome for a policy file that cannot be read. */
    public static PolicyOutcome unreadable(String id, String name, String message) {
        EvaluationError error = new EvaluationError(EvaluationError.Code.POLICY_UNREADABLE, null, message);
        return new PolicyOutcome(
                id, name, Status.ERROR, message, List.of(), List.of(), List.of(error), false, true, null);
    }

    /** The same, with the place of each fault. */
    public static PolicyOutcome unreadable(String id, String name, List<Diagnostic> faults) {
        return unreadable(id, name, Diagnostic.sentences(faults, faults.size()));
    }

    public boolean blocks() {
        return !status.passes() && !observed;
    }

    public PolicyOutcome restated(Status otherStatus, String otherSummary) {
        return with(otherStatus, otherSummary, observed);
    }

    public PolicyOutcome asObserved() {
        return with(status, summary, /* onlyObserved= */ true);
    }

    private PolicyOutcome with(Status otherStatus, String otherSummary, boolean onlyObserved) {
        return new PolicyOutcome(
                id,
                name,
                otherStatus,
                otherSummary,
                requirements,
                violations,
                errors,
                warnOnly,
                wantsComment,
                tree,
                onlyObserved);
    }
}
