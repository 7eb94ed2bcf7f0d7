package dev.countersign.scans;

import static java.util.stream.Collectors.toSet;

import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Wording;
import dev.countersign.engine.gitlab.AwaitedScans;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Which of the scans that are needed the head commit has, and which it lacks. */
record ScanCoverage(List<StoredReport> head, List<StoredReport> base, AwaitedScans needs) {
    private static final String ANY_REPORT = "a first report";

    List<ScannerType> scanners(List<StoredReport> reports) {
        return reports.stream()
                .flatMap(report -> report.answersTo(needs.scanners()))
                .distinct()
                .sorted()
                .toList();
    }

    static boolean listsComponents(List<StoredReport> reports) {
        return reports.stream().anyMatch(report -> report.scanner() == null);
    }

    List<Scans.Missing> missing() {
        Stream<Scans.Missing> notRepeated = notRepeated().stream()
                .flatMap(report -> report.scanner() == null
                        ? Stream.of(new Scans.Missing(null, report.tool(), report.category()))
                        : report.answersTo(needs.scanners())
                                .map(scanner -> new Scans.Missing(scanner, report.tool(), report.category())));
        return Stream.concat(
                        notRepeated, unscannedCategories().map(category -> new Scans.Missing(null, null, category)))
                .distinct()
                .sorted(Comparator.comparing(Scans.Missing::toString))
                .toList();
    }

    /** As people are told: every tool of the baseline, and all that the rules name, that has yet to report. */
    List<String> expected() {
        List<String> expected = new ArrayList<>();
        notRepeated().stream()
                .filter(report ->
                        report.category() == null || !needs.keptCategories().contains(report.category()))
                .forEach(report -> expected.add(report.scan().label()));
        unscannedCategories().forEach(category -> expected.add("the category " + category));
        List<StoredReport> accountedFor = Stream.concat(
                        head.stream(), base.stream().filter(StoredReport::baseline))
                .toList();
        needs.scanners().stream()
                .filter(scanner -> !scanners(accountedFor).contains(scanner))
                .forEach(scanner -> expected.add(Wording.spelling(scanner)));
        if (needs.components() && !listsComponents(accountedFor)) {
            expected.add("a " + Scan.COMPONENTS);
        }
        if (expected.isEmpty() && accountedFor.isEmpty()) {
            expected.add(ANY_REPORT);
        }
        return expected;
    }

    /** Only what a trusted report ran is expected again, or a stray upload on a merged change would hold up the next. */
    private List<StoredReport> notRepeated() {
        Set<Scan> reported = head.stream().map(StoredReport::scan).collect(toSet());
        return base.stream()
                .filter(report -> report.baseline() && !reported.contains(report.scan()))
                .toList();
    }

    private Stream<String> unscannedCategories() {
        return needs.touchedCategories().stream()
                .filter(category -> head.stream().noneMatch(report -> category.equals(report.category())));
    }
}
