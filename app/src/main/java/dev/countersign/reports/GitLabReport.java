package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;
import static dev.countersign.reports.ReportReader.tooLarge;

import dev.countersign.engine.ScannerType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** A GitLab-format security report. Its type can come last, so findings are finished at the end. */
final class GitLabReport {
    private static final Set<String> SCAN_KEYS = Set.of("type", "status", "scanner", "id");
    private static final Set<String> REMEDIATION_KEYS = Set.of("fixes", "id", "cve");

    private record Entry(GitLabFinding finding, Optional<ScannerType> category, String tool) {}

    private final ReportLimits limits;
    private final List<Entry> entries = new ArrayList<>();
    private final Set<String> remedied = new HashSet<>();
    private JsonNode scan = JsonNodeFactory.instance.objectNode();

    GitLabReport(ReportLimits limits) {
        this.limits = limits;
    }

    void readScan(JsonParser parser) {
        Excerpt.requireObject("scan", parser);
        scan = Excerpt.read(parser, SCAN_KEYS);
    }

    void readRemediations(JsonParser parser) {
        Excerpt.each("remediations", parser, () -> remedy(Excerpt.read(parser, REMEDIATION_KEYS)));
    }

    void add(JsonNode entry) {
        String category = text(entry, "/category");
        // A vendor may put its name in front, as in "Checkmarx-sast".
        Optional<ScannerType> type = type(category.substring(category.lastIndexOf('-') + 1));
        entries.add(new Entry(GitLabFinding.of(entry), type, Texts.tool(text(entry, "/scanner/id"))));
    }

    Contents finish(@Nullable ScannerType declared) {
        String named = text(scan, "/scanner/id");
        String tool = Texts.tool(named);
        boolean succeeded = !scan.hasNonNull("status") || text(scan, "/status").equalsIgnoreCase("success");
        List<ScannerType> categories = entries.stream()
                .flatMap(entry -> entry.category().stream())
                .distinct()
                .toList();
        Optional<ScannerType> common = type(text(scan, "/type"))
                .or(() -> categories.size() == 1 ? Optional.of(categories.get(0)) : Optional.empty());
        Contents contents = new Contents("gitlab");
        if (entries.isEmpty()) {
            contents.addScan(tool, succeeded, declared != null ? declared : common.orElse(null), List.of());
        }
        for (Entry entry : entries) {
            ScannerType own = common.or(entry::category).orElse(null);
            Draft draft = entry.finding().draft(declared != null ? declared : own, own, remedied);
            contents.addScan(named.isEmpty() ? entry.tool() : tool, succeeded, null, List.of(draft));
        }
        return contents;
    }

    private void remedy(JsonNode remediation) {
        remediation.path("fixes").forEach(fix -> remedied.addAll(GitLabFinding.references(fix)));
        if (remedied.size() > 2L * limits.maxFindings()) {
            throw tooLarge("The report has fixes for more than the limit of " + limits.maxFindings() + " findings.");
        }
    }

    private static Optional<ScannerType> type(String word) {
        return Stream.of(ScannerType.values())
                .filter(type -> type.name().equalsIgnoreCase(word))
                .findFirst();
    }
}
