package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Wording;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * How one {@code require_approval} action stands.
 *
 * @param error why it cannot be met as things are
 */
record Tally(Requirement requirement, Optional<EvaluationError> error) {

    /** Nothing is owed if someone entitled to has waived the policy. */
    static Tally of(
            String name,
            Enforcement.ApprovalAction action,
            Assessment assessment,
            Approvals approvals,
            boolean waived) {
        List<String> named = approvals.named(action, assessment.bound());
        List<String> eligible = approvals.eligible(named);

        List<String> approvedBy = new ArrayList<>();
        List<Requirement.Discarded> discarded = new ArrayList<>();
        for (String user : approvals.givers()) {
            Optional<String> reason =
                    named.contains(user) ? approvals.bar(user) : Optional.of("is not among this policy's approvers");
            reason.or(() -> approvals.flaw(user))
                    .or(() -> approvals.doubt().map(doubt -> "cannot be checked while facts are missing"))
                    .ifPresentOrElse(
                            why -> discarded.add(new Requirement.Discarded(user, why)), () -> approvedBy.add(user));
        }

        int required = assessment.isTriggered() ? action.required() : 0;
        Optional<String> doubt = approvals.doubt().filter(any -> required > 0);
        boolean invalid = doubt.isEmpty() && eligible.size() < required;
        // Only the policy's own restrictions can make it fail open. Otherwise adding a policy could waive another.
        boolean failedOpen = invalid
                && assessment.enforcement().failsOpen()
                && named.stream()
                                .filter(user -> approvals
                                        .bar(user, assessment.restrictions())
                                        .isEmpty())
                                .count()
                        < required;
        int left = waived || failedOpen ? 0 : Math.max(0, required - approvedBy.size());

        Requirement requirement = new Requirement(
                name,
                required,
                left,
                invalid,
                eligible,
                List.copyOf(approvedBy),
                List.copyOf(discarded),
                approvals.delegated(approvedBy));
        Optional<EvaluationError> error = invalid
                ? Optional.of(new EvaluationError(
                        EvaluationError.Code.INVALID_APPROVERS, null, tooFew(requirement, named, approvals)))
                : doubt.map(message -> new EvaluationError(EvaluationError.Code.FACTS_UNKNOWN, null, message));
        return new Tally(requirement, error);
    }

    private static String tooFew(Requirement requirement, List<String> named, Approvals approvals) {
        List<String> barred = named.stream()
                .flatMap(user -> approvals.bar(user).map(why -> user + " " + why).stream())
                .toList();
        return Wording.quote(requirement.name()) + " needs " + Wording.count(requirement.required(), "approval")
                + ", but "
                + (requirement.eligible().isEmpty() ? "nobody" : "only " + Wording.all(requirement.eligible()))
                + " can approve"
                + (barred.isEmpty() ? "" : " (" + Wording.all(barred) + ")")
                + ". Ask the policy's owner to add approvers, or to give the named ones access to the project.";
    }
}
