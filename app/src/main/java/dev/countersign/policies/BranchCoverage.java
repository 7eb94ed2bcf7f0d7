package dev.countersign.policies;

import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import java.util.stream.Stream;

/** Whether a policy has a say over the branches that a rule protects. */
final class BranchCoverage {
    private BranchCoverage() {}

    static boolean coversRule(BoundPolicy policy, String rule, Snapshot.ProjectFacts project) {
        // A pattern stands in for the branches that it matches, which the policy's own patterns match in turn.
        Snapshot.ProjectFacts allProtected = project.protecting("*");
        Stream<String> named = policy.policy().namedBranches().stream().filter(name -> overlap(rule, name));
        Stream<String> defaultBranch = Stream.of(project.defaultBranch()).filter(name -> overlap(rule, name));
        return Stream.concat(Stream.of(rule), Stream.concat(named, defaultBranch))
                .anyMatch(branch -> policy.coversBranch(branch, allProtected));
    }

    /** Whether some branch name could match both. */
    private static boolean overlap(String one, String other) {
        if (!one.contains("*") || !other.contains("*")) {
            return BranchPattern.matches(one, other) || BranchPattern.matches(other, one);
        }
        return (start(one).startsWith(start(other)) || start(other).startsWith(start(one)))
                && (end(one).endsWith(end(other)) || end(other).endsWith(end(one)));
    }

    private static String start(String pattern) {
        return pattern.substring(0, pattern.indexOf('*'));
    }

    private static String end(String pattern) {
        return pattern.substring(pattern.lastIndexOf('*') + 1);
    }
}
