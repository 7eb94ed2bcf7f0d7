package dev.countersign.decisions;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Decision;
import dev.countersign.engine.Status;
import dev.countersign.engine.policybot.ReviewRequest;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** What a decision would have done on the host, beside its status and its comment. */
public record Errands(List<Request> requests, List<Dismissal> dismissals) {
    static final Errands NONE = new Errands(List.of(), List.of());

    /** The teams are those that the rule names, as the numbers of their groups. */
    public record Request(ReviewRequest wish, List<Long> teams) {}

    /** An approving review that counts for no policy any more. The reason is a phrase that follows the username. */
    public record Dismissal(String username, Instant submittedAt, String reason) {}

    /** A review that one file has no use for is left alone while any other policy counts it, or cannot be judged. */
    static Errands of(Decision decision, List<FileRuling> all) {
        List<FileRuling> rulings = all.stream()
                .filter(each -> decision.enforced().policies().stream()
                        .anyMatch(policy -> policy.id().equals(each.file().id())))
                .toList();
        if (rulings.isEmpty()) {
            return NONE;
        }
        Set<String> counting = decision.requirements()
                .flatMap(requirement -> requirement.approvedBy().stream())
                .collect(toSet());
        boolean judged = decision.policies().stream()
                .noneMatch(policy -> policy.status() == Status.ERROR
                        || (policy.tree() != null && policy.tree().status() == Status.ERROR));
        return new Errands(
                rulings.stream()
                        .flatMap(each -> each.reviewRequests().stream()
                                .map(wish -> new Request(wish, each.file().numbersOf(wish.teams()))))
                        .toList(),
                rulings.stream()
                        .flatMap(each -> each.voidedReviews().stream())
                        .filter(voided ->
                                judged && !counting.contains(voided.review().user()))
                        .map(voided -> new Dismissal(
                                voided.review().user(), voided.review().at(), voided.reason()))
                        .distinct()
                        .toList());
    }
}
