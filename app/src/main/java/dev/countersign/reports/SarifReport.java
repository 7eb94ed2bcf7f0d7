package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;
import static dev.countersign.reports.ReportReader.invalid;

import dev.countersign.engine.ScannerType;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/** A SARIF log. Rules and base paths can follow the results, so each run is finished at its end. */
final class SarifReport {
    private static final int MAX_RUNS = 10_000;
    private static final Set<String> INVOCATION_KEYS = Set.of("executionSuccessful", "workingDirectory", "uri");

    private final @Nullable ScannerType declared;
    private final Contents contents = new Contents("sarif");
    private final Tally findings;
    private final Tally runs = new Tally("runs", MAX_RUNS);
    private boolean anyRun;

    SarifReport(@Nullable ScannerType declared, ReportLimits limits) {
        this.declared = declared;
        findings = new Tally("findings", limits.maxFindings());
    }

    void readRuns(JsonParser parser) {
        Excerpt.each("runs", parser, () -> {
            runs.add(1);
            anyRun = true;
            Run run = new Run();
            Excerpt.fields(parser, key -> run.read(key, parser));
            run.finish();
        });
    }

    Contents finish(String version) {
        if (!version.isEmpty() && !version.startsWith("2.")) {
            throw invalid("This version of SARIF cannot be read. Have the scanner write SARIF 2.1.0.");
        }
        if (!anyRun) {
            throw invalid("The SARIF report has no runs. A clean scan has a run with an empty 'results' list.");
        }
        return contents;
    }

    private final class Run {
        private final SarifTool tool = new SarifTool();
        private final SarifPaths paths = new SarifPaths();
        private final List<SarifResult> results = new ArrayList<>();
        private boolean listed;
        private boolean failed;
        private boolean image;

        void read(String key, JsonParser parser) {
            switch (key) {
                case "tool" -> tool.read(parser);
                case "results" -> {
                    listed = true;
                    Excerpt.each(key, parser, () -> add(Excerpt.read(parser, SarifResult.KEYS)));
                }
                case "invocations" -> Excerpt.each(key, parser, () -> invoked(Excerpt.read(parser, INVOCATION_KEYS)));
                case "originalUriBaseIds" -> paths.readBases(parser);
                case "artifacts" -> paths.readArtifacts(parser);
                case "properties" ->
                    image = !text(Excerpt.read(parser, Set.of("imageName")), "/imageName")
                            .isEmpty();
                case "externalPropertyFileReferences" -> {
                    if (!Excerpt.read(parser, Set.of("results")).path("results").isEmpty()) {
                        throw invalid(
                                "The SARIF report keeps results in other files. Have the scanner write them inline.");
                    }
                }
                default -> Excerpt.skip(parser);
            }
        }

        void finish() {
            ScannerType common = declared != null ? declared : SarifTypes.ofDriver(tool.name());
            boolean byTag = common == null && SarifTypes.tagsItsRules(tool.name());
            List<Draft> drafts = new ArrayList<>();
            for (SarifResult result : results) {
                SarifRule rule = tool.rule(result.reference());
                ScannerType type = byTag ? SarifTypes.ofTag(rule.typeTag(), image) : common;
                drafts.add(result.draft(type, rule, paths));
            }
            contents.addScan(tool.name(), listed && !failed, common, drafts);
        }

        private void add(JsonNode result) {
            if (SarifResult.isFinding(result)) {
                findings.add(1);
                results.add(SarifResult.of(result));
            }
        }

        private void invoked(JsonNode invocation) {
            failed |= text(invocation, "/executionSuccessful").equalsIgnoreCase("false");
            paths.addRoot(text(invocation, "/workingDirectory/uri"));
        }
    }
}
