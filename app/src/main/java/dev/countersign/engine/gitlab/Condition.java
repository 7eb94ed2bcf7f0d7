package dev.countersign.engine.gitlab;

import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import java.util.Set;

/** What one type of rule looks for. */
sealed interface Condition permits CommitCondition, FindingCondition, LicenseCondition {
    RuleType type();

    /** The scanners that it names and cannot be judged without. */
    Set<ScannerType> awaitedScanners();

    /** Whether it cannot be judged before the head commit's scans have ended. */
    boolean waitsForScans();

    /** The violations do not yet say which rule they are of. */
    RuleResult judge(Snapshot snapshot, Leeway leeway);
}
