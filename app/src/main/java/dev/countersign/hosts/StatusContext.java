package dev.countersign.hosts;

/** The names of our commit statuses. Each holds the target, so that a verdict for one branch never opens another. */
public record StatusContext(String prefix) {
    public static final StatusContext DEFAULT = new StatusContext("countersign");

    /** For a target branch, or for the pattern of the wildcard rule that protects it. */
    public String of(String branchOrRule) {
        return prefix + ": " + branchOrRule;
    }

    public boolean isOurs(String context) {
        return context.startsWith(of(""));
    }

    /** The branch or rule that one of ours is for. */
    public String subjectOf(String context) {
        return context.substring(of("").length());
    }
}
