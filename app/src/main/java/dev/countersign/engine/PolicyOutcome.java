package dev.countersign.engine;

import java.util.List;

/**
 * What one policy says about one merge request.
 *
 * @param id the caller's key for the policy, since names can repeat
 * @param summary one sentence that explains the status, such as why it was skipped or who is still needed
 * @param requirements one for each set of approvals that the policy can ask for
 * @param warnOnly whether a violation may be dismissed instead of approved
 * @param wantsComment whether the policy asks for its violations to be posted on the merge request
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
        boolean wantsComment) {

    /** The outcome for a policy file that cannot be read. */
    public static PolicyOutcome unreadable(String id, String name, String message) {
        EvaluationError error = new EvaluationError(EvaluationError.Code.POLICY_UNREADABLE, null, message);
        return new PolicyOutcome(id, name, Status.ERROR, message, List.of(), List.of(), List.of(error), false, true);
    }
}
