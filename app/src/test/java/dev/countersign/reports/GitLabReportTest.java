package dev.countersign.reports;

import static dev.countersign.reports.Reports.added;
import static dev.countersign.reports.Reports.read;
import static dev.countersign.reports.Reports.report;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GitLabReportTest {
    @Test
    void readsAFinding() {
        ScanReport report = read(report("sast", """
                {'name': 'Injection', 'severity': 'Critical', 'location': {'file': './src/a.js', 'start_line': 7},
                 'identifiers': [{'type': 'cwe', 'name': 'SQL', 'value': '89'}, {'type': 'cve', 'value': 'CVE-2024-1'}],
                 'flags': [{'type': 'flagged-as-likely-false-positive'}], 'solution': 'Bind it'}""", "{'severity': 'Grave'}"));
        assertThat(report)
                .extracting(ScanReport::format, ScanReport::tool, ScanReport::succeeded)
                .containsExactly("gitlab", "tool", true);
        assertThat(report.findings().get(0))
                .isEqualTo(new Finding(
                        report.findings().get(0).id(),
                        ScannerType.SAST,
                        Severity.CRITICAL,
                        "Injection",
                        "src/a.js",
                        7,
                        List.of("CWE-89", "CVE-2024-1"),
                        false,
                        true,
                        true,
                        null,
                        null,
                        false,
                        false));
        assertThat(report.findings().get(1).severity()).isEqualTo(Severity.UNKNOWN);
    }

    @Test
    void takesTheTypeFromTheUploaderThenTheScanThenTheFindings() {
        String report = report("sast", "{'category': 'dast'}");
        assertThat(read(report.getBytes(UTF_8), ScannerType.API_FUZZING, ReportLimits.DEFAULT)
                        .findings()
                        .get(0)
                        .scanner())
                .isEqualTo(ScannerType.API_FUZZING);
        assertThat(read(report).scanner()).isEqualTo(ScannerType.SAST);
        assertThat(read("{'vulnerabilities': [{'category': 'dast'}]}"))
                .extracting(ScanReport::scanner, ScanReport::tool)
                .containsExactly(ScannerType.DAST, "unknown");
    }

    @ParameterizedTest
    @ValueSource(strings = {"'failure'", "'cancelled'", "false"})
    void anyStatusButSuccessIsAFailedScanThatKeepsItsFindings(String status) {
        ScanReport report = read("{'scan': {'type': 'sast', 'status': " + status + "}, 'vulnerabilities': [{}]}");
        assertThat(report.succeeded()).isFalse();
        assertThat(report.findings()).hasSize(1);
    }

    @Test
    void aFixIsARemediationOrARealSolution() {
        assertThat(read("""
                {'scan': {'type': 'container_scanning'}, 'remediations': [{'fixes': [{'id': 'a'}, {'cve': 'b'}, {'cve': ''}]}],
                 'vulnerabilities': [{'id': 'a'}, {'cve': 'b'}, {'cve': '', 'solution': ' '}, {'solution': 'No solution provided'}]}""").findings()).extracting(Finding::fixAvailable).containsExactly(true, true, false, false);
    }

    @Test
    void movedLinesStayTheSameAndOneMoreIsNew() {
        ScanReport before = read(report("sast", at(10, ""), at(20, "")));
        assertThat(added(before, read(report("sast", at(25, ""), at(15, ""))))).isEmpty();
        assertThat(added(before, read(report("sast", at(15, ""), at(25, ""), at(25, "")))))
                .hasSize(1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            'severity': 'Critical', 'flags': [{'type': 'flagged-as-likely-false-positive'}] | 'severity': 'Low'
            'severity': 'Low'                 | 'severity': 'Critical'
            'raw_source_code_extract': 'a(x)' | 'raw_source_code_extract': 'a(y)'
            'flags': [{'type': 'flagged-as-likely-false-positive'}] | 'flags': []
            'tracking': {'items': [{'signatures': [{'algorithm': 'scope_offset', 'value': 'f:1'}]}]} | 'tracking': {}
            """)
    void aNewFindingAboveAnOldOneDoesNotTakeItsPlace(String old, String fresh) {
        ScanReport after = read(report("sast", at(5, ", " + fresh), at(25, ", " + old)));
        assertThat(added(read(report("sast", at(20, ", " + old))), after))
                .extracting(Finding::line)
                .containsExactly(5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            0 | {'file': 'a', 'dependency': {'package': {'name': 'p'}, 'version': '1'}} | {'file': '/a', 'dependency': {'package': {'name': 'p'}, 'version': '2'}}
            1 | {'file': 'a', 'dependency': {'package': {'name': 'p'}}} | {'file': 'a', 'dependency': {'package': {'name': 'q'}}}
            0 | {'image': 'r:5000/app:1'}                   | {'image': 'r:5000/app:2@sha256:ab'}
            1 | {'image': 'r:5000/app'}                     | {'image': 'r:5000/db'}
            0 | {'image': 'app/main:1'}                     | {'image': 'app/work:2', 'default_branch_image': 'app/main:1'}
            0 | {'hostname': 'http://a', 'path': '/x?s=1'}  | {'hostname': 'http://b', 'path': '/x?s=2'}
            1 | {'path': '/x', 'method': 'GET'}             | {'path': '/x', 'method': 'POST'}
            1 | {'path': '/x', 'param': 'a'}                | {'path': '/x', 'param': 'b'}
            1 | {'file': 'go.mod'}, 'description': 'Uses p' | {'file': 'go.mod'}, 'description': 'Uses q'
            """)
    void tellsPlacesApart(int fresh, String before, String after) {
        assertThat(added(
                        read(report("dast", "{'location': " + before + "}")),
                        read(report("dast", "{'location': " + after + "}"))))
                .hasSize(fresh);
    }

    @Test
    void aFindingThatIsRatedOrFlaggedAnewIsTheSame() {
        String anew = ", 'severity': 'High', 'flags': [{'type': 'flagged-as-likely-false-positive'}]";
        assertThat(added(read(report("sast", at(1, ", 'severity': 'Low'"))), read(report("sast", at(1, anew)))))
                .isEmpty();
    }

    @Test
    void anOldReportIsSplitByTheCategoryAndScannerOfItsFindings() {
        assertThat(Reports.scans("""
                {'vulnerabilities': [{'category': 'Vendor-sast', 'scanner': {'id': 'a'}},
                  {'category': 'sast', 'scanner': {'id': 'b'}}, {'category': 'dast', 'scanner': {'id': 'b'}}]}""", null))
                .extracting(scan -> scan.scanner() + " " + scan.tool())
                .containsExactly("SAST a", "SAST b", "DAST b");
    }

    @Test
    void keepsNoSecret() {
        ScanReport report = read(
                report(
                        "secret_detection",
                        "{'name': 'Key hunter2 found', 'raw_source_code_extract': 'hunter2', 'identifiers': [{'value': 'hunter2'}]}",
                        "{'message': 'Found hunter2', 'description': 'hunter2', 'cve': 'hunter2'}",
                        "{'location': {'path': 'https://me:hunter2@site.test/a;id=hunter2?t=hunter2'}, 'evidence': {'cookie': 'hunter2'}}"));
        assertThat(report.toString()).doesNotContain("hunter2").contains("Key [hidden]", "path=/a,");
    }

    @Test
    void boundsAndCleansTextsButKeepsLongPathsApart() {
        String folder = "d/".repeat(2_000);
        ScanReport report = read(report(
                "sast",
                "{'name': 'a\\u0000b\\nc\\u202ed\\ud800e" + "x".repeat(999) + "', 'location': {'file': '" + folder
                        + "a'}}"));
        assertThat(report.findings().get(0).name()).startsWith("a b c d ex").hasSize(255);
        assertThat(report.findings().get(0).path()).hasSize(1_000);
        assertThat(added(
                        read(report("sast", "{'location': {'file': '" + folder + "a'}}")),
                        read(report("sast", "{'location': {'file': '" + folder + "b'}}"))))
                .hasSize(1);
    }

    private static String at(int line, String more) {
        return "{'identifiers': [{'type': 'rule', 'value': 'eval'}], 'location': {'file': 'a.js', 'start_line': " + line
                + "}" + more + "}";
    }
}
