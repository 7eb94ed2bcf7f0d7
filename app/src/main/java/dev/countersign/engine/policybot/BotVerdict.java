package dev.countersign.engine.policybot;

import dev.countersign.engine.PolicyOutcome;
import java.util.List;

/**
 * What one file says about a merge request, and what it would have done on the host.
 *
 * @param reviewRequests those of the pending rules that are owed approvals
 * @param voidedReviews those whose user counts for no rule of this file; none while a rule cannot be judged
 */
public record BotVerdict(PolicyOutcome outcome, List<ReviewRequest> reviewRequests, List<VoidedReview> voidedReviews) {}
