package dev.countersign.engine.gitlab;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Waiving;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Decides a merge request by GitLab approval policies. */
public final class GitLabEngine {
    private GitLabEngine() {}

    /**
     * One outcome for each policy, in order. Pass every policy that reaches the project, from whichever file: the
     * approval settings of a violated one restrict the approvals of all.
     */
    public static Decision evaluate(List<BoundPolicy> policies, Snapshot snapshot) {
        return evaluate(policies, snapshot, new Roster(snapshot.users()));
    }

    /** The same, for many merge requests of a project. The snapshot's users must be the roster's. */
    public static Decision evaluate(List<BoundPolicy> policies, Snapshot snapshot, Roster roster) {
        return evaluate(policies, snapshot, roster, Set.of());
    }

    /**
     * Decides by one file alone, taking it on trust that its scan execution policies were run. That holds only on
     * GitLab, so this is for trying a file out, and never for a gate.
     */
    public static Decision evaluateFile(PolicyFile file, Snapshot snapshot) {
        if (!file.valid()) {
            return Waiving.over(
                    Decision.of(List.of(PolicyOutcome.unreadable("file", "policy file", file.errors())), null),
                    snapshot);
        }
        List<BoundPolicy> policies = IntStream.range(0, file.policies().size())
                .mapToObj(i ->
                        new BoundPolicy(String.valueOf(i + 1), file.policies().get(i), List.of(), false))
                .toList();
        Set<ScannerType> enforced = file.executionPolicies().stream()
                .flatMap(policy -> policy.scannersEnforcedOn(snapshot).stream())
                .collect(Collectors.toSet());
        return Waiving.over(evaluate(policies, snapshot, new Roster(snapshot.users()), enforced), snapshot);
    }

    /** Whether this person's bypass, or dismissal of a warning, would count. The policy need not be violated yet. */
    public static boolean mayBypass(BoundPolicy policy, Snapshot snapshot, String username) {
        return Bypasses.isEntitled(policy, snapshot, username);
    }

    /** Whether its {@code bypass_settings} name this person. */
    public static boolean namesForBypass(BoundPolicy policy, Snapshot snapshot, String username) {
        return Bypasses.isNamed(policy, snapshot, username);
    }

    private static Decision evaluate(
            List<BoundPolicy> policies, Snapshot snapshot, Roster roster, Set<ScannerType> enforced) {
        List<Assessment> assessments = new ArrayList<>();
        Set<PolicySettings.Restriction> restrictions = EnumSet.noneOf(PolicySettings.Restriction.class);
        for (BoundPolicy policy : policies) {
            Assessment assessment = Assessment.of(policy, snapshot, enforced);
            assessments.add(assessment);
            restrictions.addAll(assessment.restrictions());
        }
        Approvals approvals = new Approvals(snapshot, roster, restrictions);
        return Decision.of(
                assessments.stream()
                        .map(assessment -> Verdicts.of(assessment, approvals, snapshot))
                        .toList(),
                assessments.stream()
                        .flatMap(each -> each.recheckAt().stream())
                        .min(Comparator.naturalOrder())
                        .orElse(null));
    }
}
