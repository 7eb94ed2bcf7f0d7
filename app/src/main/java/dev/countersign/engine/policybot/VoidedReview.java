package dev.countersign.engine.policybot;

import dev.countersign.engine.Change;

/**
 * An approving review that a push or an edit has voided.
 *
 * @param reason a phrase that follows the user's name
 */
public record VoidedReview(Change.Review review, String reason) {}
