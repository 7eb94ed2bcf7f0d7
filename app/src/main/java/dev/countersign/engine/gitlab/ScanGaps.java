package dev.countersign.engine.gitlab;

import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.RuleType;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Wording;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds why the head commit's scans are not enough to tell what is new. */
final class ScanGaps {
    private ScanGaps() {}

    /**
     * The first gap, in the order in which GitLab looks for them.
     *
     * @param named the rule's scanners; none means all
     */
    static Optional<EvaluationError> find(Set<ScannerType> named, Scans scans) {
        Scans.Side head = scans.source();
        if (head == null || !head.complete()) {
            return gap(EvaluationError.Code.SCANS_PENDING, pending(named, head));
        }
        Set<ScannerType> watched = named.isEmpty() ? EnumSet.allOf(ScannerType.class) : named;
        List<String> failed = spellings(watched, head.failedScanners()::contains);
        String rerun = "The " + Wording.all(failed) + " scan of the head commit failed or was cancelled. Run it again.";
        List<Scans.Missing> missing = head.missing().stream()
                .filter(scan -> scan.tool() == null || (scan.scanner() != null && watched.contains(scan.scanner())))
                .toList();
        if (head.scanners().isEmpty()) {
            List<String> wanted = missing.isEmpty() ? spellings(named, any -> true) : describe(missing);
            String upload =
                    "Run " + (wanted.isEmpty() ? "a scan" : Wording.all(wanted)) + " on it and upload the results.";
            return gap(
                    EvaluationError.Code.ARTIFACTS_MISSING,
                    "The head commit has no security report. " + (failed.isEmpty() ? upload : rerun));
        }
        if (!missing.isEmpty()) {
            return gap(
                    EvaluationError.Code.SCAN_REMOVED,
                    noReport(describe(missing)) + because(missing) + ". "
                            + (failed.isEmpty() ? "Run that scan and upload its report." : rerun));
        }
        List<ScannerType> onBase =
                scans.target() == null ? List.of() : scans.target().scanners();
        Collection<ScannerType> expected = onBase.isEmpty() ? named : onBase;
        List<String> removed = spellings(
                watched,
                scanner -> expected.contains(scanner) && !head.scanners().contains(scanner));
        if (!removed.isEmpty()) {
            String why = onBase.isEmpty() ? ", which this policy requires. " : ", though the merge base has. ";
            return gap(
                    EvaluationError.Code.SCAN_REMOVED,
                    noReport(removed)
                            + why
                            + (failed.containsAll(removed) ? rerun : "Run that scan and upload its report."));
        }
        if (!failed.isEmpty()) {
            return gap(EvaluationError.Code.SCAN_NOT_SUCCEEDED, rerun);
        }
        List<String> neverRun = spellings(named, scanner -> !head.scanners().contains(scanner));
        return neverRun.isEmpty()
                ? Optional.empty()
                : gap(
                        EvaluationError.Code.ARTIFACTS_MISSING,
                        noReport(neverRun)
                                + ", which this policy requires. Add that scan to the pipeline and upload its report.");
    }

    /** Such as: "semgrep" (sast, category "api"). */
    static List<String> describe(List<Scans.Missing> scans) {
        return scans.stream()
                .map(scan -> scan.tool() == null
                        ? "the category " + Wording.quote(String.valueOf(scan.category()))
                        : Wording.quote(scan.tool()) + " ("
                                + (scan.scanner() == null ? "components" : Wording.spelling(scan.scanner()))
                                + (scan.category() == null ? "" : ", category " + Wording.quote(scan.category())) + ")")
                .distinct()
                .sorted()
                .toList();
    }

    static String because(List<Scans.Missing> scans) {
        return scans.stream().allMatch(scan -> scan.tool() == null)
                ? ", whose paths it changes"
                : ", though the merge base or a commit before it has";
    }

    static String pending(Set<ScannerType> named, Scans.@Nullable Side head) {
        Collection<String> awaited = head != null && !head.awaited().isEmpty()
                ? new TreeSet<>(head.awaited())
                : spellings(named, scanner -> head == null || !head.scanners().contains(scanner));
        return "Waiting for the head commit's scans" + (awaited.isEmpty() ? "" : ": " + Wording.all(awaited))
                + ". If none is running, start the pipeline or upload the reports.";
    }

    private static String noReport(List<String> scanners) {
        return "The head commit has no report from " + Wording.anyOf(scanners);
    }

    private static List<String> spellings(Set<ScannerType> scanners, Predicate<ScannerType> test) {
        return scanners.stream().filter(test).map(Wording::spelling).sorted().toList();
    }

    private static Optional<EvaluationError> gap(EvaluationError.Code code, String message) {
        return Optional.of(new EvaluationError(code, RuleType.SCAN_FINDING, message));
    }
}
