package dev.countersign.engine;

/** The kind of scan that a report comes from. */
public enum ScannerType {
    SAST,
    SECRET_DETECTION,
    DEPENDENCY_SCANNING,
    CONTAINER_SCANNING,
    DAST,
    COVERAGE_FUZZING,
    API_FUZZING,
    SARIF
}
