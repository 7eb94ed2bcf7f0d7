package dev.countersign.hosts;

/** The name of our commit status. It holds the target, so that a verdict for one branch never opens another. */
public final class StatusContext {
    private static final String PREFIX = "countersign: ";

    private StatusContext() {}

    /** For a target branch, or for the pattern of the wildcard rule that protects it. */
    public static String of(String branchOrRule) {
        return PREFIX + branchOrRule;
    }

    public static boolean isOurs(String context) {
        return context.startsWith(PREFIX);
    }

    /** The branch or rule that one of ours is for. */
    public static String subjectOf(String context) {
        return context.substring(PREFIX.length());
    }
}
