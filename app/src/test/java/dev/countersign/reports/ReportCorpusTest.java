package dev.countersign.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import dev.countersign.testing.Programs;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Real scanners' output, where it lies beside the checkout. */
class ReportCorpusTest {
    private final Path folder = Programs.checkout().resolveSibling("shared/corpus/reports");

    @BeforeEach
    void needsTheCorpus() {
        assumeTrue(Files.isDirectory(folder), "No report corpus beside the checkout");
    }

    @Test
    void countsEveryReportAsExpected() throws IOException {
        List<String> lines = Files.readAllLines(folder.resolve("EXPECTED.tsv"));
        List<String> columns = List.of(lines.get(0).split("\t", -1));
        assertThat(lines).anyMatch(line -> line.startsWith("gitlab/"));
        for (String line : lines.subList(1, lines.size())) {
            List<String> row = List.of(line.split("\t", -1));
            String file = row.get(0);
            byte[] bytes = Files.readAllBytes(folder.resolve(file));
            ReportSummary summary = ReportReader.summary(new ByteArrayInputStream(bytes), ReportLimits.DEFAULT);
            assertThat(summary.format()).as(file).isEqualTo(row.get(columns.indexOf("format")));
            assertThat(summary.findings()).as(file).hasToString(row.get(columns.indexOf("findings")));
            assertThat(summary.components()).as(file).hasToString(row.get(columns.indexOf("components")));
            for (Severity severity : Severity.values()) {
                assertThat(summary.findings(severity))
                        .as(file + " " + severity)
                        .hasToString(row.get(columns.indexOf(severity.name().toLowerCase(Locale.ROOT))));
            }
            boolean typed = summary.scans().stream().allMatch(scan -> scan.scanner() != null);
            List<ScanReport> scans =
                    Reports.scans(bytes, typed ? null : ScannerType.DEPENDENCY_SCANNING, ReportLimits.DEFAULT);
            assertThat(scans.stream().flatMap(scan -> scan.findings().stream()).map(Finding::id))
                    .as(file)
                    .hasSize(summary.findings())
                    .doesNotHaveDuplicates();
            assertThat(scans.toString()).as(file).doesNotContain("MASKED");
            if (summary.format().equals("gitlab")) {
                assertThat(scans.get(0).tool()).as(file).isEqualToIgnoringCase(row.get(columns.indexOf("tool")));
            }
        }
    }

    @Test
    void findsTwoNewAmongMovedFindings() throws IOException {
        assertThat(Reports.added(
                        read("gitlab/sast-15.2-semgrep-before.json"), read("gitlab/sast-15.2-semgrep-after.json")))
                .hasSize(2);
    }

    private ScanReport read(String file) throws IOException {
        return Reports.read(Files.readAllBytes(folder.resolve(file)), null, ReportLimits.DEFAULT);
    }
}
