package dev.countersign.engine;

/** What a rule looks at. */
public enum RuleType {
    SCAN_FINDING,
    LICENSE_SCANNING,
    ANY_MERGE_REQUEST
}
