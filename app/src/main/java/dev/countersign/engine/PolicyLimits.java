package dev.countersign.engine;

/**
 * How large a policy file may be.
 *
 * @param maxRules for each policy
 * @param maxNodes keys and values, counted after aliases are expanded
 */
public record PolicyLimits(int maxBytes, int maxPolicies, int maxRules, int maxDepth, int maxNodes) {
    public static final PolicyLimits DEFAULT = new PolicyLimits(1024 * 1024, 1_000, 100, 64, 200_000);

    /** For a stored text. It was within the limits of its day, and grows when its aliases are written out. */
    public static final PolicyLimits ALREADY_CHECKED = new PolicyLimits(
            Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE, Integer.MAX_VALUE);
}
