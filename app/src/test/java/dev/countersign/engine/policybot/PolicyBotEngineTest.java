package dev.countersign.engine.policybot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.PolicyBotCases;
import dev.countersign.engine.DecisionNode;
import dev.countersign.engine.EvaluationError;
import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.PolicyOutcome;
import dev.countersign.engine.Requirement;
import dev.countersign.engine.Sample;
import dev.countersign.engine.Status;
import dev.countersign.platform.StoredJson;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyBotEngineTest {
    private static final String FACTS = """
            project: {properties: {tier: one}}
            codeowners: "* @kim"
            users: [{username: kim, teams: [orbit/data]}, {username: lee, teams: [orbit/data], permission: write}, {username: max, teams: [orbit/data]}]
            merge_request:
              author: max
              title: Add an index
              head_sha: b2
              files: [{path: db/a.sql}]
              commits: [{sha: b2, author: max, pushed_at: 2026-05-04T10:00:00Z}]
              reviews:
                - {user: kim, state: approved, at: 2026-05-04T11:00:00Z}
                - {user: lee, state: approved, at: 2026-05-04T09:00:00Z}
              comments: [{user: max, body: ":+1:", at: 2026-05-04T11:00:00Z}, {user: ida, body: ":-1:", at: 2026-05-04T11:00:00Z}]
            """;
    private static final String STRICT =
            "{name: a, options: {invalidate_on_push: true, request_review: {enabled: true, mode: teams}}, requires: {count: 2, teams: [orbit/data]}}";

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            files      | if: {changed_files: {paths: [x]}}
            files      | if: {only_changed_files: {paths: [db]}}
            files      | if: {modified_lines: {total: < 5}}
            files      | requires: {codeowners: true}
            codeowners | requires: {codeowners: true}
            commits    | if: {has_valid_signatures: true}
            commits    | requires: {count: 1, users: [kim]}
            reviews    | requires: {count: 1, users: [kim]}
            comments   | requires: {count: 1, users: [kim]}
            users      | requires: {count: 1, users: [kim]}
            users      | if: {has_author_in: {teams: [orbit/web]}}
            labels     | if: {has_labels: [x]}
            statuses   | if: {has_successful_status: [x]}
            workflows  | if: {has_workflow_result: {workflows: [x]}}
            properties | requires: {conditions: {custom_property_is_null: [x]}}
            """)
    void aRuleThatNeedsAnUnknownFactNeitherPassesNorIsSkipped(String fact, String rule) {
        String policy = "{policy: {approval: [a]}, approval_rules: [{name: a, " + rule + "}]}";

        PolicyOutcome blind =
                evaluate(policy, FACTS + "unknown: [" + fact + "]").outcome();

        assertThat(evaluate(policy, FACTS).outcome().status().passes()).isTrue();
        assertThat(blind.status()).isEqualTo(Status.ERROR);
        assertThat(blind.errors())
                .extracting(EvaluationError::code)
                .containsExactly(EvaluationError.Code.FACTS_UNKNOWN);
        assertThat(blind.summary()).contains("\"a\"", "The " + fact + " could not all be read");
    }

    @Test
    void anUnknownFactThatCannotMatterBlocksNothing() {
        String policy = """
                policy: {approval: [a, b]}
                approval_rules:
                  - {name: a, if: {changed_files: {paths: [db]}, title: {matches: [^Revert]}}}
                  - {name: b, options: {methods: {comments: []}}, requires: {count: 1, users: [kim]}}
                """;

        assertThat(evaluate(policy, FACTS + "unknown: [files, comments]")
                        .outcome()
                        .status())
                .isEqualTo(Status.APPROVED);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            comments | requires: {users: [lee]}                        | ERROR
            reviews  | requires: {users: [lee]}                        | ERROR
            users    | requires: {teams: [orbit/data]}                 | ERROR
            labels   | if: {has_labels: [x]}                           | ERROR
            comments | requires: {users: [ida]}                        | REJECTED
            labels   | if: {has_labels: [x]}, requires: {users: [ida]} | REJECTED
            """)
    void anUnknownFactNeverHidesADisapproval(String fact, String disapproval, Status expected) {
        BotVerdict verdict =
                evaluate("policy: {disapproval: {" + disapproval + "}}", FACTS + "unknown: [" + fact + "]");

        assertThat(verdict.outcome().status()).isEqualTo(expected);
    }

    @Test
    void commitsWithoutTheHeadAreNotTakenForAll() {
        BotVerdict verdict = evaluate(policyOf("a", STRICT), FACTS.replace("head_sha: b2", "head_sha: b3"));

        assertThat(verdict.outcome().status()).isEqualTo(Status.ERROR);
    }

    @Test
    void aRuleTellsWhoCountsWhoDoesNotAndWhomToAsk() {
        BotVerdict verdict = evaluate(policyOf("a", STRICT), FACTS);

        Requirement owed = new Requirement(
                "a",
                2,
                1,
                false,
                List.of("kim", "lee"),
                List.of("kim"),
                List.of(
                        new Requirement.Discarded("lee", "approved before the push of b2"),
                        new Requirement.Discarded("max", "is the author of the merge request")),
                List.of());

        assertThat(verdict.outcome().requirements()).containsExactly(owed);
        assertThat(verdict.reviewRequests())
                .containsExactly(new ReviewRequest(
                        "a",
                        ReviewRequest.Mode.TEAMS,
                        2,
                        owed.eligible(),
                        owed.eligible(),
                        List.of("orbit/data"),
                        List.of()));
    }

    @Test
    void nobodyIsAskedOnADraftOrForARuleThatTheVerdictDoesNotWaitFor() {
        String objectable =
                "{policy: {approval: [a], disapproval: {requires: {users: [ida]}}}, approval_rules: [" + STRICT + "]}";

        assertThat(evaluate(policyOf("a", STRICT), FACTS).reviewRequests()).hasSize(1);
        assertThat(evaluate(policyOf("a", STRICT), FACTS.replace("title:", "draft: true\n  title:"))
                        .reviewRequests())
                .isEmpty();
        assertThat(evaluate(policyOf("{or: [a, b]}", STRICT + ", {name: b}"), FACTS)
                        .reviewRequests())
                .isEmpty();
        assertThat(evaluate(objectable, FACTS).reviewRequests()).isEmpty();
    }

    @Test
    void aVoidedReviewIsDismissedOnlyIfItsUserCountsNowhere() {
        String both = policyOf("a, b", STRICT + ", {name: b, requires: {count: 1, users: [lee]}}");

        assertThat(evaluate(policyOf("a", STRICT), FACTS).voidedReviews())
                .extracting(voided -> voided.review().user())
                .containsExactly("lee");
        assertThat(evaluate(both, FACTS).voidedReviews()).isEmpty();
    }

    @Test
    void theSummaryFollowsThePolicysAndsAndOrs() {
        String policy = policyOf(
                "{or: [a, b]}, c",
                STRICT
                        + ", {name: b, requires: {conditions: {has_successful_status: [build]}}}, {name: c, requires: {count: 1, users: [ida]}}");

        assertThat(evaluate(policy, FACTS).outcome().summary())
                .isEqualTo(
                        "Needs [either 1 more approval from the team orbit/data for \"a\"; or that the status \"build\" ends in success (saw build: missing) for \"b\"]; and 1 approval from ida for \"c\".");
    }

    @Test
    void whatAPredicateSawIsBounded() {
        String files = ("{path: " + "x".repeat(500) + "},").repeat(50);

        DecisionNode tree = evaluate(
                        policyOf("a", "{name: a, if: {changed_files: {paths: [y]}}}"),
                        "merge_request: {files: [" + files + "]}")
                .outcome()
                .tree();

        assertThat(tree.rules().findFirst().orElseThrow().predicates().get(0).saw())
                .isEqualTo(new Sample(Collections.nCopies(10, "x".repeat(200) + "..."), 40));
    }

    @Test
    void outcomesAndSnapshotsSurviveBeingStored() {
        PolicyOutcome outcome = evaluate(
                        policyOf(
                                "a, b",
                                STRICT + ", {name: b, if: {title: {matches: [.]}}, requires: {codeowners: true}}"),
                        FACTS)
                .outcome();

        assertThat(List.of(
                        outcome, PolicyBotCases.snapshot(FACTS), PolicyBotCases.snapshot("users: [{username: kim}]")))
                .allSatisfy(value -> assertThat(StoredJson.read(StoredJson.column(value), value.getClass()))
                        .isEqualTo(value));
    }

    private static String policyOf(String approval, String rules) {
        return "{policy: {approval: [" + approval + "]}, approval_rules: [" + rules + "]}";
    }

    private static BotVerdict evaluate(String policy, String snapshot) {
        PolicyBotFile file = PolicyBotFile.parse(policy, PolicyLimits.DEFAULT);
        assertThat(file.errors()).isEmpty();
        return PolicyBotEngine.evaluate("1", "policy", (BotPolicy) file.content(), PolicyBotCases.snapshot(snapshot));
    }
}
