package dev.countersign.reports;

import static dev.countersign.reports.ReportReader.invalid;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans.Dependency;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a file holds, gathered by scanner type and tool. Types may still be missing. */
final class Contents {
    private record Source(@Nullable ScannerType type, String tool) {}

    private final String format;
    private final Map<Source, List<Draft>> scans = new LinkedHashMap<>();
    private final Set<Source> failed = new HashSet<>();
    private @Nullable ScanReport componentList;

    Contents(String format) {
        this.format = format;
    }

    /** @param typeIfClean the type of the scan when it has no findings to carry one */
    void addScan(String tool, boolean succeeded, @Nullable ScannerType typeIfClean, List<Draft> drafts) {
        if (drafts.isEmpty()) {
            open(new Source(typeIfClean, tool), succeeded);
        }
        drafts.forEach(draft -> open(new Source(draft.type(), tool), succeeded).add(draft));
    }

    void addComponents(String tool, List<Dependency> components) {
        componentList = new ScanReport(format, null, tool, true, List.of(), List.copyOf(components));
    }

    /** Each tool has looked for these types too, so that finding none of one is a clean scan and not a missing one. */
    void cover(Set<ScannerType> types) {
        if (types.isEmpty()) {
            return;
        }
        for (Source source : List.copyOf(scans.keySet())) {
            types.forEach(type -> open(new Source(type, source.tool()), !failed.contains(source)));
        }
        scans.entrySet()
                .removeIf(
                        scan -> scan.getKey().type() == null && scan.getValue().isEmpty());
    }

    List<ScanReport> scans() {
        List<ScanReport> reports = new ArrayList<>();
        scans.forEach((source, drafts) -> {
            ScannerType type = source.type();
            if (type == null) {
                throw untyped();
            }
            List<Finding> findings = Fingerprints.number(type, source.tool(), drafts);
            reports.add(new ScanReport(format, type, source.tool(), !failed.contains(source), findings, List.of()));
        });
        if (componentList != null) {
            reports.add(componentList);
        }
        return List.copyOf(reports);
    }

    ReportSummary summary() {
        List<ReportSummary.Scan> summaries = new ArrayList<>();
        scans.forEach((source, drafts) -> summaries.add(new ReportSummary.Scan(
                source.type(),
                source.tool(),
                !failed.contains(source),
                drafts.stream().map(Draft::severity).toList())));
        return componentList == null
                ? new ReportSummary(format, List.copyOf(summaries), null, 0)
                : new ReportSummary(
                        format,
                        List.copyOf(summaries),
                        componentList.tool(),
                        componentList.components().size());
    }

    private List<Draft> open(Source source, boolean succeeded) {
        if (!succeeded) {
            failed.add(source);
        }
        return scans.computeIfAbsent(source, unused -> new ArrayList<>());
    }

    private InvalidReportException untyped() {
        return invalid("The report does not say what type of scan it is. "
                + (format.equals("gitlab") ? "Set its 'scan.type', or declare" : "Declare")
                + " the type with the upload, as scanner=TYPE: sast, secret_detection, dependency_scanning,"
                + " container_scanning, dast, coverage_fuzzing or api_fuzzing.");
    }
}
