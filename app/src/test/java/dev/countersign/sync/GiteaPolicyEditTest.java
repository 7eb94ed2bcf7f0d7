package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class GiteaPolicyEditTest extends GiteaOrganization {
    @Test
    void aCommitOpensAPullRequestWhoseAuthorIsTheCallerAndItsMergeIsFollowedToTheHost() {
        govern("  # Keep this comment.\n" + Samples.policy("gate", ANY_CHANGE, appsec()));
        Pull pull = open("topic");
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        Map<String, ?> input = Map.of(
                "fullPath",
                org,
                "name",
                "second @" + cy.login(),
                "operationMode",
                "APPEND",
                "policyYaml",
                Samples.file(
                        Samples.policy("second @" + cy.login(), ANY_CHANGE, "user_approvers: [" + cy.login() + "]")));
        assertThat(tenant.member("di", org, "owner").refusal("scanExecutionPolicyCommit", input))
                .contains("no linked account");

        JsonNode committed = tenant.owner().mutate("scanExecutionPolicyCommit", input, "branch mergeRequestIid webUrl");

        Pull proposal = new Pull(policies, committed.get("mergeRequestIid").asLong());
        assertThat(policies.cloneAs(bo)
                        .sh("git show origin/" + committed.get("branch").asString() + ":" + Tenant.POLICY_PATH))
                .contains("# Keep this comment.", "name: gate", "name: second");
        assertThat(gitea.ok(bo, "GET", proposal.path(), null).get("title").asString())
                .contains("second")
                .doesNotContain("@" + cy.login());
        awaitStatus(policies, proposal.head(), MAIN, "pending", "gate");
        assertThat(tenant.read(policies.fullName(), proposal.number(), "author { username }")
                        .findValue("username")
                        .asString())
                .isEqualTo("root");

        proposal.approve(ana);
        awaitStatus(policies, proposal.head(), MAIN, "success", "satisfied");
        assertThat(proposal.merge(cy)).isEqualTo(200);

        awaitStatus(pull.head(), MAIN, "pending", "second");
        soon().untilAsserted(() -> assertThat(
                        project("policyChanges(first: 1) { nodes { progress { total decided published failed } } }")
                                .findValue("progress")
                                .toString())
                .isEqualTo("{\"total\":1,\"decided\":1,\"published\":1,\"failed\":0}"));
        assertThat(project("approvalPolicies(relationship: INHERITED) { nodes { versions { nodes { commitSha } } } }")
                        .findValuesAsString("commitSha"))
                .endsWith(policies.head("main"));
    }

    @Test
    void whoeverProposesFromThatBranchLaterIsTheirOwnAuthor() {
        govern(policy("gate", ANY_CHANGE));
        JsonNode committed = proposeASecondPolicy();
        new Pull(policies, committed.get("mergeRequestIid").asLong()).close(bo);

        Pull later = policies.open(bo, committed.get("branch").asString(), "main");
        poll();

        assertThat(tenant.read(policies.fullName(), later.number(), "author { username }")
                        .findValue("username")
                        .asString())
                .isEqualTo(bo.login());
    }

    @Test
    void renamingItsBranchDoesNotMakeAProposalSomeoneElses() {
        govern(policy("gate", ANY_CHANGE));
        JsonNode committed = proposeASecondPolicy();

        gitea.ok(
                gitea.admin(),
                "PATCH",
                policies.path() + "/branches/" + committed.get("branch").asString(),
                Map.of("name", "other"));
        poll();

        assertThat(tenant.read(
                                policies.fullName(),
                                committed.get("mergeRequestIid").asLong(),
                                "sourceBranch author { username }")
                        .toString())
                .isEqualTo("{\"sourceBranch\":\"other\",\"author\":{\"username\":\"root\"}}");
    }

    private JsonNode proposeASecondPolicy() {
        return tenant.owner()
                .mutate(
                        "scanExecutionPolicyCommit",
                        Map.of(
                                "fullPath",
                                org,
                                "name",
                                "second",
                                "operationMode",
                                "APPEND",
                                "policyYaml",
                                Samples.file(policy("second", ANY_CHANGE))),
                        "branch mergeRequestIid");
    }
}
