package dev.countersign.hosts;

/**
 * A branch protection rule.
 *
 * @param name a branch, or a pattern in the host's own syntax
 * @param gated whether all that {@link GitHost#requireStatus} sets is in place
 */
public record HostProtection(String name, boolean allowForcePush, boolean gated) {}
