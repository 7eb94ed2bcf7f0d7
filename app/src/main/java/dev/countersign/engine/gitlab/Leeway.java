package dev.countersign.engine.gitlab;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import java.util.Collections;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a policy forgives when scans are absent.
 *
 * @param excused the scanners whose missing report is no fault
 */
record Leeway(Set<ScannerType> excused, boolean failsOpen) {

    /** A scan that is still running, or that failed, is never excused. */
    boolean excuses(Set<ScannerType> scanners, Scans.@Nullable Side head) {
        return head != null
                && head.complete()
                && !scanners.isEmpty()
                && excused.containsAll(scanners)
                && Collections.disjoint(scanners, head.failedScanners());
    }
}
