package dev.countersign.engine.policybot;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.PolicyLimits;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyBotFileTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            if: {has_label: [a]}                     | 10 | Did you mean "has_labels"?
            if: {changed_files: {paths: ['*.go']}}   | 34 | It looks like a glob
            if: {title: {matches: ['(?!a)']}}        | 28 | RE2 has no lookahead
            if: {modified_lines: {total: '>= 3'}}    | 34 | must be <, > or =
            requires: {permissions: [wirte]}         | 30 | Did you mean "write"?
            requires: {count: '1'}                   | 23 | Remove the quotes.
            options: {allow_author: tRUE}            | 29 | must be true or false
            """)
    void aFaultHasAPlaceAndACorrection(String line, int column, String advice) {
        PolicyBotFile file = parse("approval_rules:\n  - name: a\n    " + line);

        assertThat(file.content()).isNull();
        assertThat(file.errors()).singleElement().satisfies(error -> {
            assertThat(List.of(error.line(), error.column())).containsExactly(3, column);
            assertThat(error.message()).contains(advice);
        });
    }

    @Test
    void anUndefinedRuleIsAnsweredWithTheNearestName() {
        assertThat(parse("{policy: {approval: [reveiw]}, approval_rules: [{name: Review}]}")
                        .errors())
                .singleElement()
                .satisfies(error -> assertThat(error.message()).endsWith("Did you mean \"Review\"?"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            requires: {teams: [orbit/data]}          | has no "count"
            requires: {count: 1}                     | can never be met
            requires: {count: 1, teams: [data]}      | organization/team
            if: {changed_files: {globs: ['a[']}}     | malformed glob
            options: {request_review: {mode: all}}   | no reviewer will be asked
            """)
    void whatPolicyBotAcceptsButIsRarelyMeantIsAWarning(String line, String warning) {
        PolicyBotFile file = parse("policy: {approval: [a]}\napproval_rules:\n  - name: a\n    " + line);

        assertThat(file.errors()).isEmpty();
        assertThat(file.warnings())
                .singleElement()
                .satisfies(found -> assertThat(found.message()).contains(warning));
    }

    @Test
    void aNoBreakSpaceInARulesNameIsPointedOut() {
        assertThat(parse("{policy: {approval: [my rule]}, approval_rules: [{name: my\u00A0rule}]}")
                        .errors())
                .singleElement()
                .satisfies(error -> assertThat(error.message()).contains("no-break space"));
    }

    @Test
    void aPointerStandsAlone() {
        assertThat(parse("{remote: orbit/rules, ref: v2}").content())
                .isEqualTo(new RemotePointer("orbit/rules", null, "v2"));
        assertThat(parse("{remote: orbit/rules, policy: {}}").valid()).isFalse();
        assertThat(parse("remote:").valid()).isFalse();
    }

    @Test
    void aTabMaySeparateButNotIndent() {
        assertThat(parse("approval_rules:\t# all\n- name:\t'a'\t\n").errors()).isEmpty();
        assertThat(parse("approval_rules:\n\t- name: a\n").valid()).isFalse();
    }

    @Test
    void rulesMentionsAndPatternsAreBounded() {
        assertThat(List.of(
                        "approval_rules: [" + "{name: a},".repeat(1_001) + "]",
                        "{approval_rules: [{name: a}], policy: {approval: [" + "a,".repeat(1_001) + "]}}",
                        "approval_rules: [{if: {title: {matches: [" + "'a{1000}',".repeat(600) + "]}}}]"))
                .allSatisfy(text -> assertThat(parse(text).errors())
                        .singleElement()
                        .satisfies(error -> assertThat(error.message()).contains("past the limit")));
    }

    private static PolicyBotFile parse(String text) {
        return PolicyBotFile.parse(text, PolicyLimits.DEFAULT);
    }
}
