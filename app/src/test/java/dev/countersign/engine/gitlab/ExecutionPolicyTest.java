package dev.countersign.engine.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Reference;
import org.junit.jupiter.api.Test;

class ExecutionPolicyTest {
    private final PolicyFile file = PolicyFile.parse("""
            scan_execution_policy:
              - name: nightly
                enabled: false
                skip_ci: {allowed: false}
                policy_scope: &scope {groups: {including: [{full_path: orbit}]}}
                rules:
                  - {type: schedule, cadence: 0 3 * * *, branches: [trunk]}
                  - {type: pipeline, branch_type: all}
                actions: [{scan: dast, site_profile: staging}]
              - {name: always, enabled: true, policy_scope: *scope, rules: [], actions: []}
              - {name: broken, enabled: perhaps, rules: [], actions: []}
            """, PolicyLimits.DEFAULT);

    @Test
    void entriesAreKeptWithTheirRulesAndReadBackAlone() {
        assertThat(file.entries()).extracting(PolicyEntry::name).containsExactly("nightly", "always");
        assertThat(file.entries().get(0).ruleTexts())
                .extracting(RuleText::type)
                .containsExactly("schedule", "pipeline");
        assertThat(file.entries()).allSatisfy(entry -> {
            ExecutionPolicy again = ExecutionPolicy.fromYaml(entry.yaml());
            assertThat(again).isEqualTo(entry);
            assertThat(again.references()).containsExactly(new Reference(Reference.Kind.GROUP, null, "orbit"));
        });
    }

    @Test
    void faultsAndUnenforcedKeysAreWarnings() {
        assertThat(file.errors()).isEmpty();
        assertThat(file.warnings().toString())
                .contains("\"skip_ci\"", "\"cadence\"", "\"site_profile\"", "\"perhaps\"");
    }
}
