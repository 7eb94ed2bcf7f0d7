package dev.countersign.hosts;

import java.util.Set;

/** Accounts and teams that were asked for a review. */
public record HostReviewers(Set<String> accountIds, Set<String> teamIds) {}
