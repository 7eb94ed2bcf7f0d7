package dev.countersign.decisions;

import static dev.countersign.db.Tables.DECISIONS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.db.tables.records.DecisionsRecord;
import dev.countersign.engine.Decision;
import dev.countersign.platform.StoredJson;
import dev.countersign.policies.PolicyTexts;
import dev.countersign.rego.RegoModules;
import dev.countersign.testing.Api;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.TestServer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** policy-bot's files on reported projects. */
class PolicyBotFilesTest extends GovernedProject {
    private static final String OWN = ".policy.yml";
    private static final String LISTED = ".countersign/review.policy.yml";
    private static final String MANIFEST = ".countersign/manifest.yml";
    private static final String BY_APPSEC = rule("requires: {count: 1, teams: [acme/appsec]}");

    @Test
    void aGroupsFileAndTheProjectsOwnBothApplyAndTheDecisionsReplay() {
        write(POLICIES, LISTED, BY_APPSEC);
        write(SHOP, OWN, rule("requires: {count: 1, permissions: [write]}"));
        change(Map.of());
        assertThat(outcomes()).containsExactly("review.policy.yml PENDING", ".policy.yml PENDING");

        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(outcomes()).containsExactly("review.policy.yml PENDING", ".policy.yml APPROVED");
        change(Map.of("comments", List.of(comment("ana", ":+1:", Map.of()))));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").get("allowed").asBoolean()).isTrue();

        owner.mutate("memberRemove", Map.of("fullPath", "acme/appsec", "username", "ana"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        owner.mutate("policyFileDelete", Map.of("projectPath", SHOP, "path", OWN));
        assertThat(outcomes()).containsExactly("review.policy.yml PENDING");

        for (DecisionsRecord row : tenant.inDatabase(tx -> tx.sql().fetch(DECISIONS))) {
            Decision replayed = tenant.inDatabase(tx -> StoredJson.unpack(row.getInputs(), DecisionInputs.class)
                    .replay(new StoredMaterials(
                            tx, TestServer.bean(PolicyTexts.class), TestServer.bean(RegoModules.class))));
            assertThat(replayed).isEqualTo(StoredJson.unpack(row.getTree(), Decision.class));
        }
    }

    @Test
    void theManifestScopesNamesAndSoftensAFile() {
        write(POLICIES, LISTED, BY_APPSEC);
        change(Map.of());
        String id = listed("id").get("id").asString();

        write(
                POLICIES,
                MANIFEST,
                "policies: [{file: review.policy.yml, policy_scope: {projects: {excluding: [{full_path: acme/shop}]}}}]");
        assertThat(outcomes()).isEmpty();
        assertThat(listed("applicability(projectPath: \"acme/shop\") { code }").toString())
                .contains("OUT_OF_SCOPE");

        write(
                POLICIES,
                MANIFEST,
                "policies: [{file: review.policy.yml, name: Review, labels: [a], enforcement_type: warn}]");
        assertThat(outcomes()).containsExactly("Review PENDING");
        assertThat(listed("id listing { labels warnOnly } versions { count } rules { count }")
                        .toString())
                .isEqualTo(
                        "{\"id\":\"%s\",\"listing\":{\"labels\":[\"a\"],\"warnOnly\":true},\"versions\":{\"count\":3},\"rules\":{\"count\":1}}",
                        id);
        cy.mutate(
                "dismissPolicyViolations",
                Map.of(
                        "projectPath",
                        SHOP,
                        "iid",
                        "1",
                        "securityPolicyIds",
                        List.of(id),
                        "dismissalTypes",
                        List.of(),
                        "comment",
                        "Known"));
        assertThat(outcomes()).containsExactly("Review APPROVED");

        write(POLICIES, MANIFEST, "policies: [{file: review.policy.yml, name: Review}]");
        assertThat(outcomes()).containsExactly("Review PENDING");
        write(POLICIES, MANIFEST, "policies: [{file: review.policy.yml, enabled: false}]");
        assertThat(outcomes()).isEmpty();
    }

    @Test
    void aFileThatCannotBeUsedIsRefusedAndChangesNothing() {
        write(POLICIES, LISTED, BY_APPSEC);
        change(Map.of());

        assertThat(refusal(POLICIES, LISTED, "policy: {approval: [gone]}")).contains("INVALID_POLICY", "gone");
        assertThat(refusal(POLICIES, LISTED, "remote: acme/shop")).contains("cannot point elsewhere");
        assertThat(refusal(POLICIES, MANIFEST, "policies: [{file: review.yml}]"))
                .contains("ends in \".policy.yml\"");
        assertThat(refusal(POLICIES, ".countersign/a/b.policy.yml", BY_APPSEC)).contains("Policies are read from");
        assertThat(refusal(SHOP, "CODEOWNERS", "* ana")).contains("Line 1 of CODEOWNERS");
        assertThat(outcomes()).containsExactly("review.policy.yml PENDING");

        owner.mutate("policyFileDelete", Map.of("projectPath", POLICIES, "path", LISTED));
        assertThat(tenant.status(SHOP, 1))
                .as("a link to a project with no policy file")
                .isEqualTo("ERROR");
    }

    @Test
    void aFileWhoseRulesAreAllSkippedBlocksUnlessTheOrganizationSaysOtherwise() {
        write(POLICIES, LISTED, rule("if: {has_labels: [risky]}"));
        change(Map.of());
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").get("reasons").toString())
                .contains("None of the policy's rules applies");

        owner.mutate("organizationUpdate", Map.of("passSkippedPolicyBotFiles", true));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");
    }

    @Test
    void anOrganizationThatWeKnowNothingOfNeverSkipsARule() {
        policies();
        write(SHOP, OWN, rule("if: {has_author_in: {teams: [acme/gone]}}"));
        change(Map.of());
        assertThat(tenant.status(SHOP, 1))
                .as("a team that is not there is empty")
                .isEqualTo("PENDING");

        write(SHOP, OWN, rule("if: {has_author_in: {organizations: [contractors]}}"));
        assertThat(tenant.decided(SHOP, 1)
                        .at("/decision/policies/nodes/0/summary")
                        .asString())
                .contains("has not been imported");
        tenant.group("contractors");
        tenant.addMember("bo", "contractors", "guest");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        write(SHOP, OWN, rule("requires: {count: 1, teams: [partners/review]}"));
        assertThat(tenant.mergeCheck(SHOP, 1, "c1").get("reasons").toString())
                .contains("partners", "has not been imported");
    }

    @Test
    void takingAnApprovalBackAlsoEndsOneThatWasGivenInAComment() {
        write(POLICIES, LISTED, BY_APPSEC);
        change(Map.of("comments", List.of(comment("ana", ":+1:", Map.of()))));
        ana.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        ana.mutate("mergeRequestUnapprove", Map.of("projectPath", SHOP, "iid", "1"));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
        assertThat(discarded()).contains("approved in a comment, and has taken that back");
    }

    @Test
    void aSecondRejectionInOtherWordsDoesNotLiftTheFirst() {
        write(POLICIES, LISTED, """
                policy:
                  approval: [free]
                  disapproval:
                    options: {methods: {disapprove: {github_review_comment_patterns: ["^BLOCK"]}}}
                    requires: {users: [cy]}
                approval_rules: [{name: free}]
                """);
        change(Map.of());

        for (String reason : List.of("BLOCK: it leaks keys", "Also mend the typo")) {
            cy.mutate("mergeRequestReject", Map.of("projectPath", SHOP, "iid", "1", "sha", "c1", "reason", reason));
            assertThat(tenant.status(SHOP, 1)).isEqualTo("REJECTED");
        }
    }

    @Test
    void anEditedCommentApprovesOnlyIfItsWriterEditedIt() {
        write(POLICIES, LISTED, BY_APPSEC);
        change(Map.of("comments", List.of(comment("ana", "Looking", Map.of()))));

        change(Map.of("comments", List.of(comment("ana", ":+1:", Map.of()))));
        assertThat(discarded())
                .containsExactly("approved in a comment that has been edited, and nothing shows by whom");
        change(Map.of(
                "comments",
                List.of(comment("ana", ":+1:", Map.of("editedAt", "2026-01-02T00:00:00Z", "editedBy", "bo")))));
        assertThat(discarded()).containsExactly("approved in a comment that bo has edited");
        assertThat(tenant.audit()).containsOnlyOnce("comment.edit_by_other");
        change(Map.of(
                "comments",
                List.of(comment("ana", ":+1:", Map.of("editedAt", "2026-01-03T00:00:00Z", "editedBy", "ana")))));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        owner.mutate("userBlock", Map.of("username", "ana"));
        owner.mutate("userUnblock", Map.of("username", "ana"));
        assertThat(discarded()).containsExactly("has been blocked since approving");
    }

    @Test
    void aForcedPushBackToAnOlderCommitVoidsWhatWasApprovedSince() {
        write(POLICIES, LISTED, rule("options: {invalidate_on_push: true}, requires: {count: 1, users: [ana]}"));
        Map<String, ?> first = Map.of("sha", "c1", "parents", List.of("base"), "author", "bo", "committer", "bo");
        change(Map.of());
        change(Map.of(
                "headSha",
                "c2",
                "commits",
                List.of(first, Map.of("sha", "c2", "parents", List.of("c1"), "author", "bo", "committer", "bo"))));
        ana.mutate("mergeRequestApprove", approval(1, "c2"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        change(Map.of());
        assertThat(discarded()).containsExactly("approved before the push of c1");
    }

    @Test
    void anApprovalOutlivesARebaseOfTheSameDiffIfTheRuleSaysSo() {
        write(
                POLICIES,
                LISTED,
                rule(
                        "options: {invalidate_on_push: true, keep_approvals_on_rebase: true}, requires: {count: 1, users: [ana]}"));
        change(Map.of("patchId", "same"));
        ana.mutate("mergeRequestApprove", approval(1, "c1"));

        change(Map.of("headSha", "c2", "patchId", "same"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        change(Map.of("headSha", "c3", "patchId", "other"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void deletingANamedApproverWhoIsAMemberOfNothingEndsTheStoredPass() {
        policies();
        Api di = tenant.user("di");
        write(SHOP, OWN, rule("requires: {count: 1, users: [di]}"));
        change(Map.of());
        di.mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");
        assertThat(tenant.read(
                                SHOP,
                                1,
                                "decision { policies { nodes { tree { children(first: 2) { nodes { children(first: 2) { nodes { summary } } } } } } } }")
                        .toString())
                .contains("di (with a token that root issued)");

        owner.mutate("userDelete", Map.of("username", "di"));

        assertThat(tenant.status(SHOP, 1)).isEqualTo("PENDING");
    }

    @Test
    void anApprovalForAnotherTargetRevokesNoDisapproval() {
        write(POLICIES, LISTED, """
                policy:
                  approval: [free]
                  disapproval: {requires: {users: [cy, di]}}
                approval_rules: [{name: free}]
                """);
        tenant.protect(SHOP, "stable");
        change(Map.of());
        cy.mutate("mergeRequestReject", Map.of("projectPath", SHOP, "iid", "1", "sha", "c1", "reason", "It leaks"));
        change(Map.of("targetBranch", "stable"));
        tenant.member("di", SHOP, "developer").mutate("mergeRequestApprove", approval(1, "c1"));
        assertThat(tenant.status(SHOP, 1)).isEqualTo("APPROVED");

        change(Map.of());

        assertThat(tenant.status(SHOP, 1)).isEqualTo("REJECTED");
    }

    private static String rule(String body) {
        return "{policy: {approval: [a]}, approval_rules: [{name: a, " + body + "}]}";
    }

    private static Map<String, ?> comment(String author, String body, Map<String, ?> more) {
        Map<String, Object> comment = new HashMap<>(more);
        comment.putAll(Map.of("id", "1", "author", author, "body", body, "createdAt", "2026-01-01T00:00:00Z"));
        return comment;
    }

    private void write(String project, String path, String content) {
        owner.mutate("policyFileUpdate", Map.of("projectPath", project, "path", path, "content", content));
    }

    private String refusal(String project, String path, String content) {
        return owner.refusal("policyFileUpdate", Map.of("projectPath", project, "path", path, "content", content));
    }

    private JsonNode listed(String selection) {
        return owner.query(
                        "{ group(fullPath: \"acme\") { policyBotPolicies(first: 1) { nodes { " + selection + " } } } }")
                .at("/group/policyBotPolicies/nodes/0");
    }

    private List<String> discarded() {
        return Api.each(tenant.decided(SHOP, 1).at("/approvalState/rules/0/discardedApprovals/nodes"), "/reason");
    }
}
