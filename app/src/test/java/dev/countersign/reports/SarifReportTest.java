package dev.countersign.reports;

import static dev.countersign.reports.Reports.read;
import static dev.countersign.reports.Reports.run;
import static dev.countersign.reports.Reports.sarif;
import static dev.countersign.reports.Reports.scans;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.engine.Finding;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Severity;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SarifReportTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            CRITICAL | 'properties': {'security-severity': 9}           | 'properties': {'security-severity': '1'}
            HIGH     | 'properties': {'security-severity': 'undefined'} | 'properties': {'security-severity': '7.0'}
            CRITICAL | 'level': 'note'                 | 'properties': {'security-severity': 'CRITICAL'}
            LOW      | 'level': 'error'                | 'properties': {'security-severity': 0.1}
            HIGH     | 'level': 'error'                | 'properties': {'security-severity': '0.0'}
            LOW      | 'level': 'note', 'rank': 99     | 'properties': {'security-severity': 10.1}
            INFO     | 'kind': 'review'                | 'defaultConfiguration': {'level': 'error'}
            HIGH     | 'kind': 'fail'                  | 'defaultConfiguration': {'level': 'error'}
            CRITICAL | 'level': 'Critical'             | 'name': 'r'
            UNKNOWN  | 'level': 'grave'                | 'name': 'r'
            MEDIUM   | 'baselineState': 'unchanged'    | 'name': 'r'
            """)
    void takesTheFirstSeverityThatApplies(Severity severity, String result, String rule) {
        assertThat(findings("{'id': 'r', " + rule + "}", "{'ruleId': 'r', " + result + "}"))
                .extracting(Finding::severity)
                .containsExactly(severity);
    }

    @Test
    void findsTheRuleByIndexUnlessItsIdDisagrees() {
        assertThat(read(sarif("""
                {'results': [{'ruleIndex': 0}, {'rule': {'index': 0, 'toolComponent': {'index': 0}}},
                             {'ruleId': 'b', 'ruleIndex': 0}, {'ruleId': 'a', 'ruleIndex': 7}, {'ruleId': 'c'}],
                 'tool': {'extensions': [{'name': 'pack', 'rules': [{'id': 'b', 'name': 'Rule B'}]}],
                          'driver': {'name': 'CodeQL', 'rules': [{'id': 'a', 'name': 'Rule A'}]}}}""")).findings())
                .extracting(Finding::name)
                .containsExactly("Rule A", "Rule B", "Rule B", "Rule A", "c");
    }

    @Test
    void countsSuppressedResultsButNotPassesOrAbsentOnes() {
        assertThat(findings(
                        "",
                        "{'kind': 'pass'}",
                        "{'kind': 'notApplicable'}",
                        "{'baselineState': 'absent'}",
                        "{'suppressions': []}",
                        "{'suppressions': [{'status': 'underReview'}]}",
                        "{'suppressions': [{'kind': 'inSource'}]}",
                        "{'suppressions': [{'status': 'rejected'}, {'status': 'accepted'}]}"))
                .extracting(Finding::dismissed)
                .containsExactly(false, false, true, true);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            true  | 'fixes': [{'artifactChanges': [{}]}]            | none
            false | 'fixes': [{'artifactChanges': null}]            | none
            true  | 'message': {'text': 'Fixed Version: 2'}         | none
            false | 'message': {'text': 'Fixed Version: \\nLink: x'} | Fixed Version: 2
            true  | 'level': 'note'                                 | Fix Version: 2
            false | 'level': 'note'                                 | Fix Version: \\nType: apk
            true  | 'level': 'note'                                 | ### Fixed Versions
            """)
    void knowsWhenThereIsAFix(boolean fix, String result, String help) {
        assertThat(findings("{'id': 'r', 'help': {'text': '" + help + "'}}", "{'ruleId': 'r', " + result + "}"))
                .extracting(Finding::fixAvailable)
                .containsExactly(fix);
    }

    @ParameterizedTest
    @CsvSource({
        "SEMGREP (backend), SAST",
        "SnykCode, SAST",
        "Gitleaks, SECRET_DETECTION",
        "OWASP ZAP, DAST",
        "dependency-check, DEPENDENCY_SCANNING",
        "Snyk Container, CONTAINER_SCANNING"
    })
    void knowsTheTypeOfADriverUnlessTheUploaderSaysOtherwise(String driver, ScannerType type) {
        assertThat(read(sarif(run(driver, ""))).scanner()).isEqualTo(type);
        assertThat(scans(sarif(run(driver, "")), ScannerType.API_FUZZING).get(0).scanner())
                .isEqualTo(ScannerType.API_FUZZING);
    }

    @ParameterizedTest
    @ValueSource(strings = {"Trivy", "grype", "Zapper", "semgrep+gitleaks"})
    void neverGuessesAType(String driver) {
        assertThatThrownBy(() -> read(sarif(run(driver, "")))).hasMessageContaining("scanner=TYPE");
        assertThatThrownBy(() -> read(sarif(run(driver, "", "{}")))).hasMessageContaining("scanner=TYPE");
    }

    @Test
    void splitsTrivyByTheTagsOfItsRules() {
        String rules =
                "{'id': 'v', 'properties': {'tags': ['vulnerability']}}, {'id': 'm', 'properties': {'tags': ['misconfiguration']}}";
        String files = run("Trivy", rules, "{'ruleId': 'v'}", "{'ruleId': 'm'}");
        String image = "{'properties': {'imageName': 'app'}, "
                + run("Trivy", rules, "{'ruleId': 'v'}").substring(1);
        assertThat(scans(sarif(files, image), null))
                .extracting(ScanReport::scanner)
                .containsExactly(ScannerType.DEPENDENCY_SCANNING, ScannerType.SAST, ScannerType.CONTAINER_SCANNING);
    }

    @Test
    void mergesTheRunsOfAToolWhichSucceedsOnlyIfAllDid() {
        String failed = "{'invocations': [{'executionSuccessful': false}], "
                + run("GoSec", "", "{}").substring(1);
        assertThat(scans(
                        sarif(
                                failed,
                                run("Bandit", ""),
                                run("gosec", "", "{}"),
                                "{'tool': {'driver': {'name': 'KICS'}}}"),
                        null))
                .extracting(
                        ScanReport::tool,
                        ScanReport::succeeded,
                        scan -> scan.findings().size())
                .containsExactly(tuple("gosec", false, 2), tuple("bandit", true, 0), tuple("kics", false, 0));
    }

    @Test
    void keepsNoSecret() {
        assertThat(findings(
                                "{'id': 'r', 'shortDescription': {'text': 'Key hunter2'}, 'properties': {'tags': ['external/cwe/cwe-079']}},"
                                        + "{'id': 's', 'name': 'See https://me:hunter2@site.test/a?t=hunter2 now'}",
                                "{'ruleId': 'r', 'locations': [{'physicalLocation': {'region': {'snippet': {'text': 'hunter2'}}}}]}",
                                "{'message': {'text': 'Found hunter2'}, 'webRequest': {'headers': {'Cookie': 'hunter2'}}}",
                                "{'ruleId': 's', 'webRequest': {'target': 'https://me:hunter2@site.test/a;s=hunter2?t=hunter2'}}")
                        .toString())
                .doesNotContain("hunter2")
                .contains("Key [hidden]", "[r, CWE-79]", "See https://site.test/a now");
    }

    private static List<Finding> findings(String rules, String... results) {
        return read(sarif(run("Semgrep", rules, results))).findings();
    }
}
