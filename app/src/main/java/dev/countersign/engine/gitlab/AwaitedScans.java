package dev.countersign.engine.gitlab;

import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/**
 * What the rules that apply to a merge request wait for.
 *
 * @param scanners those that the waiting rules name
 * @param components whether a rule waits for the head commit's component list
 * @param keptCategories those that need no new scan under any policy that waits; none when no policy waits
 * @param touchedCategories those whose paths the change touches, under some policy that waits
 */
public record AwaitedScans(
        Set<ScannerType> scanners, boolean components, Set<String> keptCategories, Set<String> touchedCategories) {

    /** Does not read the snapshot's scans. */
    public static AwaitedScans of(List<BoundPolicy> policies, Snapshot snapshot) {
        Set<ScannerType> scanners = EnumSet.noneOf(ScannerType.class);
        boolean components = false;
        Set<String> kept = null;
        Set<String> touched = new TreeSet<>();
        for (BoundPolicy policy : policies) {
            if (waiting(policy.policy().rules()).isEmpty()) {
                continue;
            }
            List<Condition> conditions = waiting(Reach.of(policy, snapshot).rules());
            if (conditions.isEmpty()) {
                continue;
            }
            for (Condition condition : conditions) {
                scanners.addAll(condition.awaitedScanners());
                components |= condition.type() == RuleType.LICENSE_SCANNING;
            }
            ScanCategories categories = policy.policy().enforcement().categories();
            if (kept == null) {
                kept = new TreeSet<>(categories.kept(snapshot));
            } else {
                kept.retainAll(categories.kept(snapshot));
            }
            touched.addAll(categories.touched(snapshot));
        }
        return new AwaitedScans(scanners, components, kept == null ? Set.of() : kept, touched);
    }

    private static List<Condition> waiting(List<PolicyRule> rules) {
        List<Condition> conditions = new ArrayList<>();
        for (PolicyRule rule : rules) {
            if (rule.condition().waitsForScans()) {
                conditions.add(rule.condition());
            }
        }
        return conditions;
    }

    /** With a policy that waits for every scan, and perhaps for the component list. */
    public AwaitedScans andEverything(boolean componentsToo) {
        return new AwaitedScans(scanners, components || componentsToo, Set.of(), touchedCategories);
    }
}
