package dev.countersign.engine.gitlab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Diagnostic;
import dev.countersign.engine.PolicyLimits;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyFileTest {
    private static final String FILE = """
            approval_policy:
              - name: review
                enabled: true
                rules:
                  - type: scan_finding
                    branches: [trunk, "lts/*"]
                    scanners: [sast]
                    vulnerabilities_allowed: 0
                    severity_levels: [high]
                    vulnerability_states: []
                actions:
                  - {type: require_approval, approvals_required: 1, user_approvers: [lee]}
            """;

    @Test
    void aPlainFileHasNothingToReport() {
        assertThat(parse(FILE).errors()).isEmpty();
        assertThat(parse(FILE).warnings()).isEmpty();
    }

    @Test
    void everyErrorIsReportedWithItsPlaceAndACorrection() {
        PolicyFile file = parse(FILE.replace("true", "'true'")
                .replace("[sast]", "sast")
                .replace("allowed: 0", "allowed: -1")
                .replace("high", "hihg")
                .replace("_states", "_state"));

        assertThat(file.policies()).isEmpty();
        assertThat(lines(file.errors()))
                .containsExactly(
                        "3:14 \"enabled\" must be true or false, but is \"true\". Remove the quotes.",
                        "5:9 This rule needs the key \"vulnerability_states\".",
                        "7:19 \"scanners\" must be a list, but is \"sast\". Put it in square brackets.",
                        "8:34 \"vulnerabilities_allowed\" must be a whole number from 0 to 32767, but is \"-1\".",
                        "9:27 An entry of \"severity_levels\" must be critical, high, medium, low, info or unknown, but is \"hihg\". Did you mean \"high\"?",
                        "10:9 \"vulnerability_state\" is not a key of this rule. Did you mean \"vulnerability_states\"?");
    }

    @Test
    void aLicenceThatSpdxDoesNotListGetsAWarning() {
        PolicyFile file = parse("""
                approval_policy:
                  - name: licences
                    enabled: true
                    actions: []
                    rules:
                      - type: license_finding
                        branches: []
                        license_states: [detected]
                        match_on_inclusion_license: true
                        license_types: [MIT License, unknown, EPL-1.0+, LicenseRef-*, GPLv3]
                """);

        assertThat(file.errors()).isEmpty();
        assertThat(lines(file.warnings()))
                .singleElement()
                .asString()
                .startsWith("10:71 ")
                .contains("GPLv3");
    }

    @Test
    void aFileCutShortDoesNotReadAsHavingNoPolicies() {
        assertThat(parse("").valid()).isFalse();
        assertThat(parse("approval_policy:").valid()).isFalse();
        assertThat(parse("experiments: {}").valid()).isFalse();
        assertThat(parse("approval_policy: []").valid()).isTrue();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "approval_settings: {prevent_approval_by_autor: true}|prevent_approval_by_autor",
                "approval_settings: {prevent_editing_approval_rules: true}|prevent_editing_approval_rules",
                "approval_settings: {block_unprotecting_branches: true}|block_unprotecting_branches",
                "policy_tuning: {unblock_rules_using_execution_policies: true}|unblock_rules_using_execution_policies",
                "policy_tuning: {security_report_time_window: 60}|security_report_time_window",
                "bypass_settings: {access_tokens: [{id: 1}]}|access_tokens",
                "policy_scope: {exposure: {including: [{id: 1}]}}|exposure",
                "policy_scope: {projects: {include: [{id: 1}]}}|include",
                "policy_scope: {groups: {including: [{id: 1, full_path: orbit}]}}|full_path",
                "fallback_behavior: {fails: open}|fails",
                "metadata: {team: core}|metadata"
            })
    void aKeyThatIsNotEnforcedAsWrittenIsNamedInAWarning(String line, String key) {
        PolicyFile file = parse(FILE + "    " + line);

        assertThat(file.errors()).isEmpty();
        assertThat(lines(file.warnings()))
                .singleElement()
                .asString()
                .startsWith("13:")
                .contains("\"" + key + "\"");
    }

    @Test
    void otherPolicyTypesDoNotStopTheFileLoading() {
        PolicyFile file = parse(FILE + "scan_execution_policy: [{whatever: 1}]");

        assertThat(file.policies()).hasSize(1);
        assertThat(file.executionPolicies()).isEmpty();
        assertThat(lines(file.warnings()))
                .anyMatch(line -> line.startsWith("13:1 \"scan_execution_policy\" is not enforced"))
                .contains("13:25 This policy needs the key \"name\". This scan execution policy is left out.");
    }

    @Test
    void policiesAndRulesAreLimited() {
        assertThat(lines(PolicyFile.parse(FILE, new PolicyLimits(9999, 0, 1, 64, 9999))
                        .errors()))
                .containsExactly("2:5 An entry of \"approval_policy\" is past the limit of 0 policies in a file.");
        assertThat(lines(PolicyFile.parse(FILE, new PolicyLimits(9999, 1, 0, 64, 9999))
                        .errors()))
                .containsExactly("5:9 An entry of \"rules\" is past the limit of 0 rules in a policy.");
    }

    @Test
    void aFloodOfErrorsIsCutShort() {
        assertThat(lines(parse("approval_policy: [" + "{},".repeat(190_000) + "]")
                        .errors()))
                .hasSize(501)
                .last()
                .asString()
                .endsWith("Only 500 errors are shown. There are more.");
    }

    @Test
    void damagedFilesGiveAResultAndTheValidOnesReadBack() {
        String whole = FILE + """
                    policy_scope: {projects: {excluding: [{type: archived}, {id: 3}]}, exposure: {including: [{id: 1}]}}
                    approval_settings: &s {block_group_branch_modification: {enabled: true, exceptions: [orbit]}}
                    bypass_settings: {<<: *s, branches: [{source: {name: a}, target: {pattern: b}}]}
                """;
        List<String> pieces = List.of(
                "", "[", "]", "{", "}", ": ", "- ", "\n", "&a ", "*s", "!!", "\"", "? ", "9e999", "~", "%", "|", "\\",
                "\uD800");
        Random random = new Random(3);
        for (int i = 0; i < 10_000; i++) {
            int at = random.nextInt(whole.length());
            String damaged = whole.substring(0, at)
                    + pieces.get(random.nextInt(pieces.size()))
                    + whole.substring(Math.min(whole.length(), at + random.nextInt(8)));
            PolicyFile file = parse(damaged);

            assertThat(file.errors()).allMatch(error -> error.line() >= 1 && error.column() >= 1);
            for (ApprovalPolicy policy : file.policies()) {
                ApprovalPolicy again = ApprovalPolicy.fromYaml(policy.yaml());
                assertThat(List.of(again, again.name(), again.scope(), again.enforcement()))
                        .as(damaged)
                        .isEqualTo(List.of(policy, policy.name(), policy.scope(), policy.enforcement()));
            }
        }
    }

    private static PolicyFile parse(String text) {
        return PolicyFile.parse(text, PolicyLimits.DEFAULT);
    }

    private static List<String> lines(List<Diagnostic> diagnostics) {
        return diagnostics.stream()
                .map(each -> each.line() + ":" + each.column() + " " + each.message())
                .toList();
    }

    @Test
    void filtersOnDataThatTheServerLacksAreWarnedOf() {
        PolicyFile file = PolicyFile.parse("""
                approval_policy:
                  - name: exploited
                    enabled: true
                    rules:
                      - type: scan_finding
                        branch_type: protected
                        scanners: [{type: dependency_scanning, is_malicious: true}]
                        vulnerabilities_allowed: 0
                        severity_levels: []
                        vulnerability_states: []
                        vulnerability_attributes: {known_exploited: true, epss_score: {operator: greater_than, value: 0.5}}
                    actions: [{type: require_approval, approvals_required: 1, role_approvers: [owner]}]
                """.getBytes(UTF_8), PolicyLimits.DEFAULT);

        assertThat(file.warnings())
                .extracting(Diagnostic::message)
                .satisfiesExactlyInAnyOrder(
                        malicious -> assertThat(malicious).contains("is_malicious", "knows of no finding"),
                        exploited -> assertThat(exploited).contains("known_exploited", "no finding counts"),
                        epss -> assertThat(epss).contains("epss_score", "no finding counts"));
    }
}
