package dev.countersign.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.engine.Severity;
import dev.countersign.testing.Programs;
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
    void countsGitLabReportsAsExpectedAndRefusesOthersByName() throws IOException {
        List<String> lines = Files.readAllLines(folder.resolve("EXPECTED.tsv"));
        List<String> columns = List.of(lines.get(0).split("\t", -1));
        assertThat(lines).anyMatch(line -> line.startsWith("gitlab/"));
        for (String line : lines.subList(1, lines.size())) {
            List<String> row = List.of(line.split("\t", -1));
            String file = row.get(0);
            String format = file.substring(0, file.indexOf('/'));
            if (!format.equals("gitlab")) {
                assertThatThrownBy(() -> read(file), file).message().containsIgnoringCase(format);
                continue;
            }
            ScanReport report = read(file);
            assertThat(report.tool()).as(file).isEqualToIgnoringCase(row.get(columns.indexOf("tool")));
            assertThat(report.findings()).as(file).hasSize(Integer.parseInt(row.get(columns.indexOf("findings"))));
            for (Severity severity : Severity.values()) {
                assertThat(report.findings())
                        .as(file + " " + severity)
                        .filteredOn(finding -> finding.severity() == severity)
                        .hasSize(Integer.parseInt(
                                row.get(columns.indexOf(severity.name().toLowerCase(Locale.ROOT)))));
            }
            assertThat(report.toString()).as(file).doesNotContain("MASKED");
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
