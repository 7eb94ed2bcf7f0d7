package dev.countersign.reports;

import static dev.countersign.reports.Excerpt.text;
import static dev.countersign.reports.ReportReader.invalid;

import dev.countersign.engine.ScannerType;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.databind.JsonNode;

/**
 * A JSON report of any format. The key that names the format can come last, so each key goes to the reader that
 * knows it, and the choice is made at the end.
 */
final class JsonReport {
    private static final Set<String> VULNERABILITY_KEYS = Stream.concat(
                    GitLabFinding.KEYS.stream(), CycloneDxFinding.KEYS.stream())
            .collect(Collectors.toUnmodifiableSet());

    private final @Nullable ScannerType declared;
    private final GitLabReport gitLab;
    private final SarifReport sarif;
    private final CycloneDxBom cycloneDx;
    private final SpdxDocument spdx;
    private final Tally findings;
    private final Set<String> seen = new HashSet<>();
    private String version = "";

    JsonReport(@Nullable ScannerType declared, ReportLimits limits) {
        this.declared = declared;
        gitLab = new GitLabReport(limits);
        sarif = new SarifReport(declared, limits);
        cycloneDx = new CycloneDxBom(limits);
        spdx = new SpdxDocument(limits);
        findings = new Tally("findings", limits.maxFindings());
    }

    /** Consumes the value of one top-level key. */
    void read(String key, JsonParser parser) {
        seen.add(key);
        switch (key) {
            case "vulnerabilities" -> {
                cycloneDx.hasVulnerabilities();
                Excerpt.each(key, parser, () -> vulnerability(Excerpt.read(parser, VULNERABILITY_KEYS)));
            }
            case "scan" -> gitLab.readScan(parser);
            case "remediations" -> gitLab.readRemediations(parser);
            case "runs" -> sarif.readRuns(parser);
            case "version" -> version = text(Excerpt.read(parser, Set.of()), "");
            case "components" -> CycloneDxJson.readComponents(parser, cycloneDx);
            case "metadata" -> CycloneDxJson.readMetadata(parser, cycloneDx);
            case "packages" -> spdx.readPackages(parser);
            case "hasExtractedLicensingInfos" -> spdx.readLicenses(parser);
            case "creationInfo" -> spdx.readCreators(parser);
            case "@graph" ->
                throw invalid(
                        "This file is JSON-LD, as in SPDX 3, which cannot be read. Upload SPDX 2 JSON or CycloneDX.");
            default -> Excerpt.skip(parser);
        }
    }

    Contents finish() {
        boolean isSarif = seen.contains("runs");
        boolean isSpdx = seen.contains("spdxVersion");
        boolean isCycloneDx = isCycloneDx();
        boolean listed = seen.contains("vulnerabilities");
        boolean isGitLab = seen.contains("scan") || (listed && !isCycloneDx);
        // Choosing one would drop the findings of the other.
        if (Stream.of(isSarif, isSpdx, isCycloneDx, isGitLab).filter(is -> is).count() > 1) {
            throw invalid("The report mixes the keys of several formats. Upload one report at a time.");
        }
        if (isSarif) {
            return sarif.finish(version);
        }
        if (isSpdx) {
            return spdx.finish(declared);
        }
        if (isCycloneDx) {
            return cycloneDx.finish("cyclonedx-json", declared);
        }
        if (!listed) {
            throw invalid("The report has no 'vulnerabilities' list (GitLab), 'runs' (SARIF), 'bomFormat' (CycloneDX)"
                    + " or 'spdxVersion' (SPDX). A clean scan still writes a report in one of these formats.");
        }
        if (seen.contains("components") && !seen.contains("scan")) {
            throw invalid("The report has 'components' but no 'bomFormat', which CycloneDX requires.");
        }
        return gitLab.finish(declared);
    }

    /** GitLab and CycloneDX share the key, so an entry is kept both ways until the format is known. */
    private void vulnerability(JsonNode entry) {
        findings.add(1);
        if (!isCycloneDx()) {
            gitLab.add(entry);
        }
        if (!seen.contains("scan")) {
            cycloneDx.addVulnerability(entry);
        }
    }

    private boolean isCycloneDx() {
        return seen.contains("bomFormat") || seen.contains("specVersion");
    }
}
