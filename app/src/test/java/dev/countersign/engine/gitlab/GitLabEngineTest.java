package dev.countersign.engine.gitlab;

import static dev.countersign.engine.gitlab.Examples.ANY_RULE;
import static dev.countersign.engine.gitlab.Examples.ASK_LEE;
import static dev.countersign.engine.gitlab.Examples.NOW;
import static dev.countersign.engine.gitlab.Examples.bound;
import static dev.countersign.engine.gitlab.Examples.policy;
import static dev.countersign.engine.gitlab.Examples.review;
import static dev.countersign.engine.gitlab.Examples.scanRule;
import static dev.countersign.engine.gitlab.Examples.snapshot;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.Change;
import dev.countersign.engine.Decision;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.Finding;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Reference;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.ScannerType;
import dev.countersign.engine.Scans;
import dev.countersign.engine.Severity;
import dev.countersign.engine.Snapshot;
import dev.countersign.engine.Status;
import dev.countersign.engine.Violation;
import dev.countersign.engine.Vulnerability;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the case files cannot express: bindings, wording, and the parts of a decision beside its verdict. */
class GitLabEngineTest {
    private static final Change.ReviewState APPROVED = Change.ReviewState.APPROVED;
    private static final String NEW_SAST = scanRule("[sast]", "[]", "branches: []");

    @Test
    void aBoundNameMatchesByNumberAlone() {
        ApprovalPolicy policy = policy(ANY_RULE, ASK_LEE);

        assertThat(eligible(bound(policy))).containsExactly("lee");
        assertThat(eligible(bound(policy, new Reference.Binding(Reference.Kind.USER, "lee", 3L))))
                .containsExactly("max");
        assertThat(eligible(bound(policy, new Reference.Binding(Reference.Kind.USER, "lee", null))))
                .isEmpty();
        assertThat(eligible(bound(policy, new Reference.Binding(Reference.Kind.GROUP, "lee", 3L))))
                .containsExactly("lee");
    }

    @Test
    void aLinkedPolicySkipsTheScopeTest() {
        ApprovalPolicy policy = policy(ANY_RULE, ASK_LEE, "policy_scope: {compliance_frameworks: [{name: SOX}]}");
        List<Reference.Binding> other = List.of(new Reference.Binding(Reference.Kind.FRAMEWORK, "SOX", 9L));

        PolicyOutcome outside = outcome(new BoundPolicy("p", policy, other, false), snapshot());
        assertThat(outside.status()).isEqualTo(Status.SKIPPED);
        assertThat(outside.requirements()).isEmpty();
        assertThat(outcome(new BoundPolicy("p", policy, other, true), snapshot())
                        .status())
                .isEqualTo(Status.PENDING);
        assertThat(outcome(bound(policy), snapshot()).status()).isEqualTo(Status.PENDING);
    }

    @Test
    void saysWhoIsNeededAndWhyApprovalsWereDiscarded() {
        ApprovalPolicy policy = policy(
                ANY_RULE,
                "actions: [{type: require_approval, approvals_required: 1, role_approvers: [developer, maintainer]},",
                "  {type: require_approval, approvals_required: 1, user_approvers: [lee]}]",
                "approval_settings: {prevent_approval_by_author: true, remove_approvals_with_new_commit: true}");

        PolicyOutcome outcome = outcome(
                bound(policy),
                snapshot(
                        review("kim", APPROVED, "b2", null),
                        review("lee", APPROVED, "b1", null),
                        review("max", APPROVED, "b2", "lts/1"),
                        review("zed", APPROVED, "b2", null)));

        assertThat(outcome.summary())
                .isEqualTo(
                        "The policy covers every merge request into this branch: get 1 approval from lee or max, and 1 approval from lee.");
        assertThat(outcome.requirements())
                .extracting(Requirement::name)
                .containsExactly("review - Action 1", "review - Action 2");
        assertThat(outcome.requirements().get(0).discarded())
                .extracting(each -> each.user() + " " + each.reason())
                .containsExactly(
                        "kim is the author of the merge request",
                        "lee approved before the latest push",
                        "max approved when the target branch was \"lts/1\"",
                        "zed is not among this policy's approvers");
    }

    @Test
    void saysWhichScansItWaitsFor() {
        Scans running = new Scans(
                new Scans.Side(false, List.of(), List.of(), List.of("semgrep"), List.of(), List.of(), null, List.of()),
                null);

        assertThat(outcome(bound(policy(NEW_SAST, ASK_LEE)), snapshot(running, List.of()))
                        .summary())
                .startsWith("Waiting for the head commit's scans: semgrep.");
    }

    @Test
    void awaitsOnlyTheScannersOfRulesThatApplyAndWait() {
        String rules = String.join(
                ", ",
                scanRule("[sast, {type: sarif, vulnerability_states: [detected]}]", "[]", "branches: []"),
                scanRule("[dast]", "[]", "branches: ['lts/*']"),
                scanRule("[api_fuzzing]", "[confirmed]", "branches: []"));

        assertThat(AwaitedScans.of(List.of(bound(policy(rules, ASK_LEE))), snapshot())
                        .scanners())
                .containsExactly(ScannerType.SAST);
    }

    @Test
    void boundPoliciesAreNeverUnblockedByExecutionPolicies() {
        PolicyFile file = PolicyFile.parse(
                "scan_execution_policy: [{name: s, enabled: true, rules: [{type: pipeline, branch_type: all}], actions: [{scan: sast}]}]\n"
                        + "approval_policy: [{name: a, enabled: true, rules: [" + NEW_SAST + "], " + ASK_LEE
                        + ", policy_tuning: {unblock_rules_using_execution_policies: true}}]",
                PolicyLimits.DEFAULT);
        Snapshot noReport = snapshot(
                new Scans(
                        new Scans.Side(true, List.of(), List.of(), List.of(), List.of(), List.of(), null, List.of()),
                        null),
                List.of());

        assertThat(GitLabEngine.evaluateFile(file, noReport).status()).isEqualTo(Status.APPROVED);
        assertThat(outcome(bound(file.policies().get(0)), noReport).status()).isEqualTo(Status.PENDING);
    }

    @ParameterizedTest
    @CsvSource({
        "greater_than,2,APPROVED,2026-05-09T12:00:00Z",
        "greater_than,7,PENDING,",
        "less_than,7,PENDING,2026-05-04T12:00:01Z",
        "less_than,8,APPROVED,"
    })
    void asksForAnotherLookWhenAnAgeWillCrossItsLimit(String operator, int days, Status status, Instant recheckAt) {
        String rule = scanRule(
                "[]",
                "[detected]",
                "branches: [], vulnerability_age: {operator: " + operator + ", value: 1, interval: week}");
        Finding finding = new Finding(
                "v",
                ScannerType.SAST,
                Severity.LOW,
                null,
                null,
                null,
                List.of(),
                false,
                false,
                false,
                null,
                null,
                false,
                false);
        Vulnerability known =
                new Vulnerability(finding, Vulnerability.State.DETECTED, NOW.minus(Duration.ofDays(days)));

        Decision decision =
                GitLabEngine.evaluate(List.of(bound(policy(rule, ASK_LEE))), snapshot(Scans.NONE, List.of(known)));

        assertThat(decision.status()).isEqualTo(status);
        assertThat(decision.recheckAt()).isEqualTo(recheckAt);
    }

    @Test
    void aViolationNamesEveryRuleThatItBreaks() {
        String rules = String.join(
                ", ",
                ANY_RULE.replace("branch_type: protected", "branches: [other]"),
                ANY_RULE,
                ANY_RULE.replace("commits: any", "commits: unsigned"),
                ANY_RULE);

        assertThat(outcome(bound(policy(rules, ASK_LEE)), snapshot()).violations())
                .extracting(Violation::rules)
                .containsExactly(List.of(2, 4), List.of(3));
    }

    @Test
    void saysWhoMayBypass() {
        BoundPolicy listed = bound(policy(ANY_RULE, ASK_LEE, "bypass_settings: {users: [{id: 3}]}"));
        BoundPolicy warning = bound(policy(ANY_RULE, ASK_LEE, "enforcement_type: warn"));
        List<String> people = List.of("kim", "lee", "max", "stranger");

        assertThat(people)
                .filteredOn(user -> GitLabEngine.mayBypass(listed, snapshot(), user))
                .containsExactly("max");
        assertThat(people)
                .filteredOn(user -> GitLabEngine.mayBypass(warning, snapshot(), user))
                .containsExactly("kim", "lee", "max");
    }

    @Test
    void awaitsComponentsOnlyForNewLicences() {
        String rule =
                "{type: license_finding, branches: [], licenses: {denied: [{name: MIT}]}, license_states: [detected]}";

        assertThat(AwaitedScans.of(List.of(bound(policy(rule + ", " + NEW_SAST, ASK_LEE))), snapshot())
                        .components())
                .isFalse();
        assertThat(AwaitedScans.of(
                                List.of(bound(policy(rule.replace("detected", "newly_detected"), ASK_LEE))), snapshot())
                        .components())
                .isTrue();
    }

    @Test
    void keepsTheCategoriesThatEveryWaitingPolicyKeeps() {
        BoundPolicy both =
                bound(policy(NEW_SAST, ASK_LEE, "policy_tuning: {scan_categories: {api: [api/], web: [web/]}}"));
        BoundPolicy one = bound(policy(NEW_SAST, ASK_LEE, "policy_tuning: {scan_categories: {web: [web/]}}"));
        BoundPolicy notWaiting = bound(policy(ANY_RULE, ASK_LEE));

        assertThat(AwaitedScans.of(List.of(both, one, notWaiting), snapshot()).keptCategories())
                .containsExactly("web");
        assertThat(AwaitedScans.of(List.of(both, bound(policy(NEW_SAST, ASK_LEE))), snapshot())
                        .keptCategories())
                .isEmpty();
        assertThat(AwaitedScans.of(List.of(notWaiting), snapshot()).keptCategories())
                .isEmpty();
    }

    @Test
    void namesTheToolAndCategoryOfAMissingScan() {
        Scans.Side head = new Scans.Side(
                true,
                List.of(ScannerType.SAST),
                List.of(),
                List.of(),
                List.of(),
                List.of(),
                false,
                List.of(new Scans.Missing(ScannerType.SAST, "semgrep", "api")));

        assertThat(outcome(bound(policy(NEW_SAST, ASK_LEE)), snapshot(new Scans(head, null), List.of()))
                        .errors())
                .extracting(EvaluationError::message)
                .singleElement()
                .asString()
                .contains("\"semgrep\" (sast, category \"api\")");
    }

    private static PolicyOutcome outcome(BoundPolicy policy, Snapshot snapshot) {
        return GitLabEngine.evaluate(List.of(policy), snapshot).policies().get(0);
    }

    private static List<String> eligible(BoundPolicy policy) {
        return outcome(policy, snapshot()).requirements().get(0).eligible();
    }
}
