package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;
import static dev.countersign.reports.ReportReader.invalid;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;

/** A GitLab-format security report, taken key by key. Its type can come last, so findings are finished at the end. */
final class GitLabReport {
    private static final Set<String> SCAN_KEYS = Set.of("type", "status", "scanner", "id");
    private static final Set<String> REMEDIATION_KEYS = Set.of("fixes", "id", "cve");

    private final ReportLimits limits;
    private final List<GitLabFinding> entries = new ArrayList<>();
    private final Set<String> remedied = new HashSet<>();
    private final Set<ScannerType> categories = EnumSet.noneOf(ScannerType.class);
    private JsonNode scan = JsonNodeFactory.instance.objectNode();
    private String firstTool = "";
    private boolean listed;

    GitLabReport(ReportLimits limits) {
        this.limits = limits;
    }

    /** Consumes the value of one top-level key. */
    void read(String key, JsonParser parser) {
        if (parser.hasToken(JsonToken.VALUE_NULL)) {
            return;
        }
        switch (key) {
            case "vulnerabilities" -> {
                each(key, parser, GitLabFinding.KEYS, this::add);
                listed = true;
            }
            case "remediations" -> each(key, parser, REMEDIATION_KEYS, this::remedy);
            case "scan" -> {
                if (!parser.hasToken(JsonToken.START_OBJECT)) {
                    throw invalid("The report's 'scan' is not an object.");
                }
                scan = Excerpt.read(parser, SCAN_KEYS);
            }
            default -> Excerpt.skip(parser);
        }
    }

    ScanReport finish(@Nullable ScannerType declared) {
        if (!listed) {
            throw invalid(
                    "The report has no 'vulnerabilities' list. A clean GitLab-format security report has an empty one.");
        }
        ScannerType type = declared != null ? declared : ownType();
        String tool = Stream.of(text(scan, "/scanner/id"), firstTool)
                .filter(id -> !id.isEmpty())
                .map(id -> Texts.clean(id.toLowerCase(Locale.ROOT), Texts.MAX_IDENTIFIER))
                .findFirst()
                .orElse("unknown");
        boolean succeeded = !scan.hasNonNull("status") || text(scan, "/status").equalsIgnoreCase("success");
        List<String> ids = Fingerprints.of(
                type, tool, entries.stream().map(entry -> entry.identity(type)).toList());
        List<Finding> findings = IntStream.range(0, entries.size())
                .mapToObj(i -> entries.get(i).finish(ids.get(i), type, remedied))
                .toList();
        return new ScanReport("gitlab", type, tool, succeeded, findings);
    }

    private static void each(String key, JsonParser parser, Set<String> keys, Consumer<JsonNode> action) {
        if (!parser.hasToken(JsonToken.START_ARRAY)) {
            throw invalid("The report's '" + key + "' is not a list.");
        }
        for (long number = 1; parser.nextToken() != JsonToken.END_ARRAY; number++) {
            if (!parser.hasToken(JsonToken.START_OBJECT)) {
                throw invalid("Entry " + number + " of the report's '" + key + "' is not an object.");
            }
            action.accept(Excerpt.read(parser, keys));
        }
    }

    private void add(JsonNode entry) {
        if (entries.size() >= limits.maxFindings()) {
            throw ReportReader.tooLarge("The report has more than the limit of " + limits.maxFindings() + " findings.");
        }
        entries.add(GitLabFinding.of(entry));
        type(text(entry, "/category")).ifPresent(categories::add);
        if (firstTool.isEmpty()) {
            firstTool = text(entry, "/scanner/id");
        }
    }

    private void remedy(JsonNode remediation) {
        remediation.path("fixes").forEach(fix -> remedied.addAll(GitLabFinding.references(fix)));
        if (remedied.size() > 2L * limits.maxFindings()) {
            throw ReportReader.tooLarge(
                    "The report has fixes for more than the limit of " + limits.maxFindings() + " findings.");
        }
    }

    private ScannerType ownType() {
        return type(text(scan, "/type"))
                .or(() -> categories.size() == 1 ? categories.stream().findFirst() : Optional.empty())
                .orElseThrow(() ->
                        invalid("The report does not name one known type of scan. Set its 'scan.type', or name the"
                                + " scanner type with the upload: sast, secret_detection, dependency_scanning, container_scanning,"
                                + " dast, coverage_fuzzing or api_fuzzing."));
    }

    private static Optional<ScannerType> type(String word) {
        return Stream.of(ScannerType.values())
                .filter(type -> type.name().equalsIgnoreCase(word))
                .findFirst();
    }
}
