package dev.countersign.engine.gitlab;

import dev.countersign.engine.Decision;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides a merge request by GitLab approval policies. */
public final class GitLabEngine {
    private GitLabEngine() {}

    /**
     * One outcome for each policy, in order. Pass every policy that reaches the project, from whichever file: the
     * approval settings of a violated one restrict the approvals of all.
     */
    public static Decision evaluate(List<BoundPolicy> policies, Snapshot snapshot) {
        return evaluate(policies, snapshot, Set.of());
    }

    /**
     * Decides by one file alone, taking it on trust that its scan execution policies were run. That holds only on
     * GitLab, so this is for trying a file out, and never for a gate.
     */
    public static Decision evaluateFile(PolicyFile file, Snapshot snapshot) {
        if (!file.valid()) {
            String faults = file.errors().stream()
                    .map(error -> "Line " + error.line() + ", column " + error.column() + ": " + error.message())
                    .collect(Collectors.joining(" "));
            return Decision.of(List.of(PolicyOutcome.unreadable("file", "policy file", faults)), null);
        }
        List<BoundPolicy> policies = IntStream.range(0, file.policies().size())
                .mapToObj(i ->
                        new BoundPolicy(String.valueOf(i + 1), file.policies().get(i), List.of(), false))
                .toList();
        Set<ScannerType> enforced = file.executionPolicies().stream()
                .flatMap(policy -> policy.scannersEnforcedOn(snapshot).stream())
                .collect(Collectors.toSet());
        return evaluate(policies, snapshot, enforced);
    }

    /** The scanners that are named by the applicable rules which wait for scans. Does not read the snapshot's scans. */
    public static Set<ScannerType> awaitedScanners(List<BoundPolicy> policies, Snapshot snapshot) {
        Set<ScannerType> scanners = EnumSet.noneOf(ScannerType.class);
        for (BoundPolicy policy : policies) {
            Reach.of(policy, snapshot)
                    .rules()
                    .forEach(rule -> scanners.addAll(rule.condition().awaitedScanners()));
        }
        return Collections.unmodifiableSet(scanners);
    }

    /** Whether an applicable rule waits for the head commit's component list. Does not read the snapshot's scans. */
    public static boolean awaitsComponents(List<BoundPolicy> policies, Snapshot snapshot) {
        return policies.stream()
                .flatMap(policy -> waiting(policy, snapshot))
                .anyMatch(condition -> condition.type() == RuleType.LICENSE_SCANNING);
    }

    /**
     * The categories that need no new scan under any applicable policy that waits for scans; none when no policy waits.
     * Does not read the snapshot's scans.
     */
    public static Set<String> keptCategories(List<BoundPolicy> policies, Snapshot snapshot) {
        return policies.stream()
                .filter(policy -> waiting(policy, snapshot).findAny().isPresent())
                .map(policy -> policy.policy().enforcement().categories().kept(snapshot))
                .reduce((some, others) -> some.stream().filter(others::contains).collect(Collectors.toSet()))
                .map(kept -> Collections.unmodifiableSet(new TreeSet<>(kept)))
                .orElse(Set.of());
    }

    /** The categories whose paths the change touches, under some applicable policy that waits for scans. */
    public static Set<String> touchedCategories(List<BoundPolicy> policies, Snapshot snapshot) {
        return policies.stream()
                .filter(policy -> waiting(policy, snapshot).findAny().isPresent())
                .flatMap(policy -> policy.policy().enforcement().categories().touched(snapshot).stream())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** Whether this person's bypass, or dismissal of a warning, would count. The policy need not be violated yet. */
    public static boolean mayBypass(BoundPolicy policy, Snapshot snapshot, String username) {
        return Waivers.isEntitled(policy, snapshot, username);
    }

    private static Stream<Condition> waiting(BoundPolicy policy, Snapshot snapshot) {
        return Reach.of(policy, snapshot).rules().stream()
                .map(PolicyRule::condition)
                .filter(Condition::waitsForScans);
    }

    private static Decision evaluate(List<BoundPolicy> policies, Snapshot snapshot, Set<ScannerType> enforced) {
        List<Assessment> assessments = policies.stream()
                .map(policy -> Assessment.of(policy, snapshot, enforced))
                .toList();
        Approvals approvals = new Approvals(
                snapshot,
                assessments.stream()
                        .flatMap(each -> each.restrictions().stream())
                        .collect(Collectors.toSet()));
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
