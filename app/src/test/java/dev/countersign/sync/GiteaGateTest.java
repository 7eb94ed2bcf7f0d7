package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.NEW_CRITICAL;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Samples.sast;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Clone;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.util.Map;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** The main job, on a real Gitea. */
class GiteaGateTest extends GiteaOrganization {
    private static final int MERGED = 200;
    private static final int REFUSED = 405;

    @Test
    void aGroupsPolicyBlocksAPullRequestUntilTheRightPersonApproves() {
        govern(policy("No new critical findings", NEW_CRITICAL));
        String project = shop.fullName();
        tenant.owner().uploadOk(project, shop.head("main"), sast("Old finding"));
        Pull risky = open("risky");
        Pull clean = open("clean");
        awaitStatus(risky.head(), MAIN, "pending", "Waiting");

        tenant.owner().uploadOk(project, risky.head(), sast("Old finding", "SQL injection"));
        tenant.owner().uploadOk(project, clean.head(), sast("Old finding"));
        awaitStatus(risky.head(), MAIN, "pending", "1 new finding");
        assertThat(risky.merge(bo)).isEqualTo(REFUSED);
        assertThat(risky.forceMerge(gitea.admin())).isEqualTo(REFUSED);
        JsonNode blocked = tenant.decided(project, risky.number());
        assertThat(Api.each(blocked.at("/policyViolations/newScanFinding"), "/name"))
                .containsExactly("SQL injection");
        assertThat(Api.each(blocked.at("/approvalState/rules/0/eligibleApprovers"), "/username"))
                .containsExactly(ana.login());
        awaitOneComment(
                risky, "cannot be merged", "`SQL injection` in `src/app.py:7`", "Can approve: `" + ana.login() + "`");

        risky.approve(cy);
        awaitOneComment(risky, "Not counted: `" + cy.login() + "`");
        assertThat(tenant.status(project, risky.number())).isEqualTo("PENDING");
        assertThat(risky.merge(bo)).isEqualTo(REFUSED);

        risky.approve(ana);
        awaitStatus(risky.head(), MAIN, "success", "satisfied");
        awaitOneComment(risky, "every policy is satisfied", "1 of 1, from `" + ana.login() + "`");
        assertThat(risky.merge(bo)).isEqualTo(MERGED);
        soon().until(() -> tenant.read(project, risky.number(), "state")
                .get("state")
                .asString()
                .equals("MERGED"));

        awaitStatus(clean.head(), MAIN, "success", "satisfied");
        mergeIntoPolicies(
                "stricter",
                Samples.file(policy("No new critical findings", NEW_CRITICAL), policy("Every change", ANY_CHANGE)));
        awaitStatus(clean.head(), MAIN, "pending", "Every change");
        assertThat(clean.merge(bo)).isEqualTo(REFUSED);
        awaitOneComment(clean, "`Every change`");
    }

    @Test
    void aBrokenOrDeletedFileLeavesTheLastGoodOneInForce() {
        govern(policy("gate", ANY_CHANGE));
        Pull pull = open("topic");
        String links = "{ group(fullPath: \"" + org + "\") { securityPolicyLinks { errors } } }";

        policies.commit(bo, "broken", Tenant.POLICY_PATH, "approval_policy:\n  - name: [\n");
        Pull broken = policies.open(bo, "broken", "main");
        awaitStatus(policies, broken.head(), MAIN, "error", "no valid policy file. Line 3, column 1");
        assertThat(broken.forceMerge(gitea.admin())).isEqualTo(REFUSED);
        broken.close(bo);

        forceIntoPolicies("git checkout -q origin/broken -- .");
        soon().untilAsserted(
                        () -> assertThat(tenant.owner().query(links).toString()).contains("Line 3, column 1"));
        awaitStatus(pull.head(), MAIN, "pending", "gate");

        awaitGate(policies, "main");
        forceIntoPolicies("git rm -q " + Tenant.POLICY_PATH);
        soon().untilAsserted(() ->
                assertThat(tenant.owner().query(links).toString()).contains("no longer on the default branch"));
        assertThat(tenant.status(shop.fullName(), pull.number())).isEqualTo("PENDING");

        tenant.owner().mutate("securityPolicyProjectUnassign", Map.of("fullPath", org));
        awaitStatus(pull.head(), MAIN, "success", "No policy applies");
        awaitOneComment(pull, "no policy applies");
    }

    @Test
    void aPassForOneTargetOpensNoOtherAndIsWithdrawnWhenItsPullRequestLeaves() {
        shop.branch(bo, "release/1");
        shop.branch(bo, "release/2");
        shop.protect("release/*", Map.of());
        govern(policy("gate", ANY_CHANGE));
        awaitGate(shop, "release/*");
        String release = "countersign: release/*";
        Pull first = open("topic");
        String head = first.head();
        first.approve(ana);
        awaitStatus(head, MAIN, "success", "satisfied");

        first.retarget(bo, "release/1");
        awaitStatus(head, MAIN, "pending", "No open merge request");
        awaitStatus(head, release, "pending", "gate");
        first.approve(ana);
        awaitStatus(head, release, "success", "satisfied");

        Pull second = shop.open(bo, "topic", "release/2");
        awaitStatus(head, release, "pending", "#" + second.number());
        assertThat(second.merge(bo)).isEqualTo(REFUSED);
        second.close(bo);
        awaitStatus(head, release, "success", "satisfied");
        first.close(bo);
        awaitStatus(head, release, "pending", "No open merge request");
    }

    @Test
    void whatSendsNoWebhookIsHealedByPolling() {
        govern(policy("gate", ANY_CHANGE));
        Pull dismissed = open("dismissed");
        Pull orphaned = open("orphaned");
        long review = dismissed.approve(ana);
        orphaned.approve(ana);
        awaitStatus(dismissed.head(), MAIN, "success", "satisfied");
        awaitStatus(orphaned.head(), MAIN, "success", "satisfied");

        dismissed.dismiss(review);
        gitea.ok(gitea.admin(), "DELETE", shop.path() + "/branch_protections/main", null);
        poll();
        awaitStatus(dismissed.head(), MAIN, "pending", "1 approval");
        awaitGate(shop, "main");

        gitea.ok(gitea.admin(), "DELETE", "/teams/" + appsecTeam + "/members/" + ana.login(), null);
        poll();
        awaitStatus(orphaned.head(), MAIN, "pending", "too few people");
    }

    @Test
    void underAWildcardRuleAPassForAnotherBranchDoesNotOpenTheDefaultOne() {
        shop.branch(bo, "develop");
        shop.commit(bo, "topic/one", "one.txt", "one");
        shop.protect("*", Map.of());
        govern(policy("gate", "{type: any_merge_request, branch_type: default, commits: any}"));
        Pull pull = shop.open(bo, "topic/one", "develop");
        awaitStatus(pull.head(), "countersign: *", "success", "No policy applies");

        pull.retarget(bo, "main");

        assertThat(pull.merge(bo)).isEqualTo(REFUSED);
    }

    @Test
    void aFirstFileThatIsBrokenBlocksEverythingButItsOwnRepair() {
        govern(policy("gate", NEW_CRITICAL.replace("critical", "critcal")));
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "error", "is not valid");

        mergeIntoPolicies("repair", Samples.file(policy("gate", ANY_CHANGE)));

        awaitStatus(pull.head(), MAIN, "pending", "gate");
    }

    @Test
    void aRebaseKeepsItsApprovalAndAnUnscannedBaseUsesItsAncestor() {
        govern(policy("gate", NEW_CRITICAL) + "    approval_settings: {remove_approvals_with_new_commit: true}\n");
        String project = shop.fullName();
        tenant.owner().uploadOk(project, shop.head("main"), sast("Old"));
        Pull first = open("first");
        Pull pull = open("topic");
        tenant.owner().uploadOk(project, first.head(), sast("Old"));
        tenant.owner().uploadOk(project, pull.head(), sast("Old", "Injection"));
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        awaitStatus(first.head(), MAIN, "success", "satisfied");
        assertThat(first.merge(bo)).isEqualTo(MERGED);

        Clone clone = shop.cloneAs(bo);
        String rebased = clone.sh(
                "git checkout -q topic && git rebase -q origin/main && git push -qf origin topic && git rev-parse HEAD");
        tenant.owner().uploadOk(project, rebased, sast("Old", "Injection"));
        awaitStatus(rebased, MAIN, "success", "satisfied");
        assertThat(tenant.decided(project, pull.number())
                        .findValue("newScanFinding")
                        .findValuesAsString("name"))
                .containsExactly("Injection");

        String changed = clone.sh(
                "echo ' ' >> topic.txt && git commit -qa --amend --no-edit && git push -qf origin topic && git rev-parse HEAD");
        tenant.owner().uploadOk(project, changed, sast("Old", "Injection"));
        awaitStatus(changed, MAIN, "pending", "1 approval");
    }

    @Test
    void aForgedStatusIsPutBack() {
        govern(policy("gate", ANY_CHANGE));
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "gate");

        shop.postStatus(bo, pull.head(), MAIN, "success");

        awaitStatus(pull.head(), MAIN, "pending", "gate");
    }

    @Test
    void aScannersTextStaysTextInTheComment() {
        govern(policy("gate", NEW_CRITICAL));
        Pull pull = open("topic");
        tenant.owner()
                .uploadOk(
                        shop.fullName(),
                        pull.head(),
                        sast("` @" + cy.login() + " [x](http://127.0.0.1/) <img src=x> #1"));
        awaitOneComment(pull, "<img src=x>");

        String html = gitea.render(
                bo,
                shop,
                pull.comments().get(0).body() + "\n- Problem: "
                        + Markdown.text("@" + cy.login() + " #1 **b** <i>i</i> http://127.0.0.1/ [x](y)"));

        assertThat(html)
                .contains("&lt;img src=x&gt;", "**b**", "&lt;i&gt;")
                .containsOnlyOnce("href=\"http")
                .contains("href=\"" + TestServer.url().resolve("/o/"))
                .doesNotContain("<img", "mention", "ref-issue");
    }
}
