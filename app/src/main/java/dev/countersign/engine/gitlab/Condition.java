package dev.countersign.engine.gitlab;

import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Snapshot;
import java.util.Set;

/** What one type of rule looks for. */
sealed interface Condition permits CommitCondition, FindingCondition {
    RuleType type();

    /** The scanners that it names and cannot be judged without. */
    Set<ScannerType> awaitedScanners();

    /** A missing report from one of the excused scanners is no fault. */
    RuleResult judge(Snapshot snapshot, Set<ScannerType> excused);
}
