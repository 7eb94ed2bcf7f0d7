package dev.countersign.engine.policybot;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.Change;
import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Status;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What one file says about a merge request, and what it would have done on the host. */
public final class BotVerdict {
    private final PolicyOutcome outcome;
    private final PullRequest request;
    private final List<ReviewRequest.Wish> wishes;
    private final List<VoidedReview> voided;

    BotVerdict(PolicyOutcome outcome, PullRequest request, List<ReviewRequest.Wish> wishes, List<VoidedReview> voided) {
        this.outcome = outcome;
        this.request = request;
        this.wishes = wishes;
        this.voided = voided;
    }

    public PolicyOutcome outcome() {
        return outcome;
    }

    /** Those of the rules that the verdict waits for. A pending rule beside a met one in an {@code or} asks nobody. */
    public List<ReviewRequest> reviewRequests() {
        if (wishes.isEmpty() || request.isDraft()) {
            return List.of();
        }
        Set<String> awaited = awaited(requireNonNull(outcome.tree())).collect(toSet());
        return wishes.stream()
                .filter(wish -> awaited.contains(wish.rule()))
                .map(wish -> wish.spelledOut(request))
                .toList();
    }

    /** Those whose user counts for no rule of this file; none while a rule cannot be judged. */
    public List<VoidedReview> voidedReviews() {
        Set<String> counting = new HashSet<>();
        outcome.requirements().forEach(requirement -> counting.addAll(requirement.approvedBy()));
        Set<Change.Review> seen = new HashSet<>();
        List<VoidedReview> unneeded = new ArrayList<>();
        for (VoidedReview each : voided) {
            if (!counting.contains(each.review().user()) && seen.add(each.review())) {
                unneeded.add(each);
            }
        }
        return List.copyOf(unneeded);
    }

    private static Stream<String> awaited(DecisionNode node) {
        if (node.status() != Status.PENDING) {
            return Stream.empty();
        }
        return node.kind() == DecisionNode.Kind.RULE
                ? Stream.of(node.name())
                : node.children().stream().flatMap(BotVerdict::awaited);
    }
}
