package dev.countersign.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Severity;
import dev.countersign.platform.Ids;
import dev.countersign.platform.StoredJson;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Makes three reports for each scanned commit: code findings, dependency findings and a component list. */
final class ProjectScans {
    private static final String PIPELINE = "security";
    private static final List<Severity> SEVERITIES = List.of(
            Severity.CRITICAL,
            Severity.HIGH,
            Severity.HIGH,
            Severity.MEDIUM,
            Severity.MEDIUM,
            Severity.MEDIUM,
            Severity.LOW,
            Severity.LOW,
            Severity.LOW,
            Severity.INFO);
    private static final List<String> LICENSES = List.of(
            "MIT",
            "MIT",
            "MIT",
            "Apache-2.0",
            "Apache-2.0",
            "BSD-3-Clause",
            "ISC",
            "MIT OR Apache-2.0",
            "MPL-2.0",
            "GPL-3.0-only");

    private final Rows rows;
    private final Dice dice;
    private final UUID project;
    private final UUID uploader;
    private final List<Finding> inCode;
    private final List<Finding> inDependencies;
    private final List<Scans.Dependency> components;

    /** Adds the baseline, whose findings are the project's vulnerabilities. */
    ProjectScans(Rows rows, Dice dice, Estate.Site site, String base, Instant now) {
        this.rows = rows;
        this.dice = dice;
        this.project = site.project();
        this.uploader = site.maintainers().get(0);
        this.inCode = more(List.of(), dice.between(4, 20), () -> finding(ScannerType.SAST));
        this.inDependencies = more(List.of(), dice.between(2, 14), () -> finding(ScannerType.DEPENDENCY_SCANNING));
        this.components = more(List.of(), dice.between(20, 80), this::component);
        scan(base, "BASELINE", now.minus(Duration.ofDays(15)), inCode, inDependencies, components);
        rows.add("branch_commits", "project_id, sha, on_default_branch", project, base, true);
        Stream.concat(inCode.stream(), inDependencies.stream())
                .forEach(finding -> rows.add(
                        "vulnerabilities",
                        "id, project_id, fingerprint, scan, scanner, severity, state, on_default_branch, detected_at, finding",
                        Ids.next(),
                        project,
                        finding.id(),
                        finding.scanner().name().toLowerCase(Locale.ROOT) + " (" + tool(finding.scanner()) + ")",
                        finding.scanner(),
                        finding.severity(),
                        "DETECTED",
                        true,
                        now.minus(Duration.ofDays(dice.between(15, 60))).minusSeconds(43_200),
                        new String(StoredJson.write(finding), UTF_8)));
    }

    /** A change reports what its base did, and sometimes more. */
    void addHead(String sha, Instant at) {
        scan(
                sha,
                "CHANGE",
                at,
                more(inCode, dice.oneIn(3) ? dice.between(1, 3) : 0, () -> finding(ScannerType.SAST)),
                more(inDependencies, dice.oneIn(6) ? 1 : 0, () -> finding(ScannerType.DEPENDENCY_SCANNING)),
                more(components, dice.oneIn(5) ? dice.between(1, 4) : 0, this::component));
    }

    private void scan(
            String sha,
            String standing,
            Instant at,
            List<Finding> code,
            List<Finding> dependencies,
            List<Scans.Dependency> listed) {
        report(sha, standing, at, ScannerType.SAST, code);
        report(sha, standing, at, ScannerType.DEPENDENCY_SCANNING, dependencies);
        report(sha, standing, at, null, listed);
        rows.add("pipelines", "project_id, sha, name, status, opened_by", project, sha, PIPELINE, "SUCCESS", uploader);
    }

    private void report(String sha, String standing, Instant at, ScannerType scanner, List<?> items) {
        String hash = rows.blob(items);
        rows.add(
                "scan_reports",
                "id, project_id, sha, scanner, tool, pipeline, format, succeeded, standing, item_count, items_hash, uploaded_by, uploaded_at",
                Ids.next(),
                project,
                sha,
                scanner,
                tool(scanner),
                PIPELINE,
                scanner == null ? "cyclonedx" : "gitlab",
                true,
                standing,
                items.size(),
                hash,
                uploader,
                at);
    }

    private static String tool(ScannerType scanner) {
        return scanner == ScannerType.SAST ? "semgrep" : "trivy";
    }

    private Finding finding(ScannerType scanner) {
        boolean inSource = scanner == ScannerType.SAST;
        return new Finding(
                dice.hex(32),
                scanner,
                dice.pick(SEVERITIES),
                "Unchecked " + dice.words(3, " "),
                inSource ? dice.path() : "package-lock.json",
                inSource ? Integer.valueOf(dice.between(1, 900)) : null,
                List.of(inSource ? "CWE-" + dice.between(20, 900) : "CVE-2025-" + dice.between(1000, 60_000)),
                /* dismissed= */ false,
                /* falsePositive= */ dice.oneIn(20),
                /* fixAvailable= */ !inSource && dice.oneIn(2),
                null,
                null,
                /* malicious= */ false,
                /* fromSarif= */ false);
    }

    private Scans.Dependency component() {
        String name = dice.words(2, "-");
        String version = dice.between(0, 9) + "." + dice.between(0, 30) + "." + dice.between(0, 9);
        return new Scans.Dependency(name, version, "pkg:npm/" + name + "@" + version, List.of(dice.pick(LICENSES)));
    }

    private static <T> List<T> more(List<T> known, int count, Supplier<T> another) {
        return Stream.concat(known.stream(), Stream.generate(another).limit(count))
                .toList();
    }
}
