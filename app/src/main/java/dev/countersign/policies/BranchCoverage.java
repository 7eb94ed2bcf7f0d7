package dev.countersign.policies;

import dev.countersign.branches.BranchRule;
import dev.countersign.engine.BranchPattern;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.gitlab.BoundPolicy;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Tx;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;
import org.springframework.stereotype.Component;

/** Which policies have a say over a project's branches. One that is only observed has none. */
@Component
public final class BranchCoverage {
    private final Governances governances;

    BranchCoverage(Governances governances) {
        this.governances = governances;
    }

    public BranchDemands demandsOn(Tx tx, Project project) {
        Governance governance = governances.of(tx, project).enforced();
        return new BranchDemands(project, governance, Governances.facts(tx, project, governance));
    }

    /** Whether policies reach the project, and all are only observed. */
    public boolean isObserved(Tx tx, Project project) {
        Governance all = governances.of(tx, project);
        return !all.isEmpty() && all.enforced().isEmpty();
    }

    /** Those that cover some branch which the rule protects. */
    List<Governance.Applied> ofRule(Tx tx, Project project, BranchRule rule) {
        return ofRule(demandsOn(tx, project), rule);
    }

    /** The groups and projects through whose links a policy of any dialect covers such a branch. */
    Set<UUID> linksOverRule(Tx tx, Project project, BranchRule rule) {
        BranchDemands demands = demandsOn(tx, project);
        Set<UUID> linkedAt = new HashSet<>(Governance.linkedAt(ofRule(demands, rule)));
        linkedAt.addAll(demands.linksCoveringAllProtected(tx));
        return linkedAt;
    }

    private static List<Governance.Applied> ofRule(BranchDemands demands, BranchRule rule) {
        return demands.governance().policies().stream()
                .filter(applied -> coversRule(applied.bound(), rule.name(), demands.facts()))
                .toList();
    }

    private static boolean coversRule(BoundPolicy policy, String rule, Snapshot.ProjectFacts project) {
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
