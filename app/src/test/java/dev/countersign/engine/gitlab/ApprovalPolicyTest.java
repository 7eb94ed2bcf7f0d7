package dev.countersign.engine.gitlab;

import static dev.countersign.engine.gitlab.Examples.ANY_RULE;
import static dev.countersign.engine.gitlab.Examples.ASK_LEE;
import static dev.countersign.engine.gitlab.Examples.PROJECT;
import static dev.countersign.engine.gitlab.Examples.bound;
import static dev.countersign.engine.gitlab.Examples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.engine.PolicyLimits;
import dev.countersign.engine.Reference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApprovalPolicyTest {
    @Test
    void itsTextStandsAloneWhateverSurroundsIt() {
        String file = """
                approval_policy:
                  - &first {name: first, enabled: yes, rules: [{type: any_merge_request, branches: ['*-rc'], commits: any}], actions: []}
                  # a comment
                  - name: 'second: "too"'
                    <<: *first
                """;

        assertThat(PolicyFile.parse(file, PolicyLimits.DEFAULT)
                        .policies()
                        .get(1)
                        .yaml())
                .isEqualTo("""
                name: "second: \\"too\\""
                enabled: true
                rules:
                  - type: any_merge_request
                    branches:
                      - "*-rc"
                    commits: any
                actions: []
                """);
    }

    @ParameterizedTest
    @CsvSource({"true", "false"})
    void itsTextRemembersWhetherAttributeScopesWereOn(boolean on) {
        String file = "experiments: {security_attributes_policy_scope: {enabled: " + on + "}}\n"
                + "approval_policy: [{name: a, enabled: true, rules: [], actions: [], policy_scope: {exposure: {including: [{id: 1}]}}}]";
        ApprovalPolicy policy =
                PolicyFile.parse(file, PolicyLimits.DEFAULT).policies().get(0);

        assertThat(policy.scope().hasAttributeKeys()).isEqualTo(on);
        assertThat(ApprovalPolicy.fromYaml(policy.yaml()).scope()).isEqualTo(policy.scope());
    }

    @Test
    void listsEveryReferenceOnce() {
        ApprovalPolicy policy = policy(
                "{type: any_merge_request, commits: any, branches: [], branch_exceptions: [{name: a, full_path: orbit/web}]}",
                ASK_LEE,
                "policy_scope: {compliance_frameworks: [{name: SOX}]}",
                "bypass_settings: {users: [{id: 3}, {name: lee}]}",
                "approval_settings: {block_group_branch_modification: {enabled: true, exceptions: [{id: 30}]}}");

        assertThat(policy.references())
                .containsExactlyInAnyOrder(
                        new Reference(Reference.Kind.PROJECT, null, "orbit/web"),
                        new Reference(Reference.Kind.USER, null, "lee"),
                        new Reference(Reference.Kind.FRAMEWORK, null, "SOX"),
                        new Reference(Reference.Kind.USER, 3L, null),
                        new Reference(Reference.Kind.GROUP, 30L, null));
    }

    @Test
    void coversProtectedBranchesAndFollowsABoundException() {
        ApprovalPolicy policy = policy(
                "{type: any_merge_request, commits: any, branches: ['*'], branch_exceptions: [{name: trunk, full_path: orbit/gateway}]}",
                ASK_LEE);

        assertThat(policy.namedBranches()).containsExactly("*");
        assertThat(Stream.of("trunk", "lts/1", "spike").filter(branch -> policy.coversBranch(branch, PROJECT)))
                .containsExactly("lts/1");
        assertThat(bound(policy, new Reference.Binding(Reference.Kind.PROJECT, "orbit/gateway", 999L))
                        .coversBranch("trunk", PROJECT))
                .isTrue();
    }

    @Test
    void theGroupBlockFollowsTheProjectBlockAndWarnModeLiftsBoth() {
        String block = "approval_settings: {block_branch_modification: true}";
        String notGroups =
                "approval_settings: {block_branch_modification: true, block_group_branch_modification: false}";

        assertThat(policy(ANY_RULE, block).settings().blockGroupBranchModification())
                .isTrue();
        assertThat(policy(ANY_RULE, notGroups).settings().blockGroupBranchModification())
                .isFalse();
        assertThat(policy(ANY_RULE, block, "enforcement_type: warn").settings())
                .isEqualTo(policy(ANY_RULE, ASK_LEE).settings());
    }
}
