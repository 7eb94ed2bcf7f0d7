package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** {@code ops/hooks/pre-receive}, installed in a real Gitea. */
class GiteaHookTest extends GiteaOrganization {
    private static final int MERGED = 200;

    /** What Git says, whether or not the push is taken. */
    private String push(Gitea.User user, String options, String branch) {
        String rewind = options.isEmpty() ? "" : "git reset -q --hard HEAD~1 && ";
        return shop.cloneAs(user)
                .sh(rewind + "echo $$ > pushed.txt && git add . && git commit -qm Push && git push " + options
                        + " origin HEAD:" + branch + " 2>&1 || true");
    }

    /** Between two polls, so that only the hook stands in the way. */
    private void deleteTheRule() {
        gitea.ok(gitea.admin(), "DELETE", shop.path() + "/branch_protections/main", null);
    }

    @Test
    void onlyAnApprovedMergeGetsThrough() throws IOException {
        shop.commit(bo, "main", "second.txt", "So that there is something to rewind.");
        govern(policy("gate", ANY_CHANGE) + "    approval_settings: {prevent_pushing_and_force_pushing: true}\n");
        installHook(shop, TestServer.url());
        Pull pull = open("topic");
        Pull squashed = open("squashed");
        long review = pull.approve(ana);
        squashed.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        awaitStatus(squashed.head(), MAIN, "success", "satisfied");
        poll();
        String tip = shop.head("main");

        // No webhook tells of a dismissal, so our own pass stands where a forged one would.
        pull.dismiss(review);
        assertThat(pull.merge(bo)).isEqualTo(409);
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        shop.postStatus(bo, pull.head(), MAIN, "success");
        assertThat(pull.merge(bo)).isIn(405, 409);

        deleteTheRule();
        assertThat(pull.forceMerge(gitea.admin())).isEqualTo(409);
        assertThat(List.of(push(bo, "", "main"), push(bo, "--force", "main")))
                .allSatisfy(
                        said -> assertThat(said).contains("Countersign: The policy \"gate\" forbids pushing to main"));
        assertThat(shop.head("main")).isEqualTo(tip);

        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        assertThat(pull.merge(bo)).isEqualTo(MERGED);
        assertThat(squashed.merge(bo, "squash")).isEqualTo(MERGED);
        poll();
        assertThat(bypasses()).isEmpty();
        assertThat(project("gateCoverage { nodes { branches { nodes { level reasons { code } } } } }")
                        .toString())
                .contains("{\"level\":\"ENFORCED\",\"reasons\":[]}");
        assertThat(tenant.audit()).contains("hook.refuse");
    }

    @Test
    void someoneWhomThePolicyNamesMayPushAndIsRecordedAndNobodyMayWhileWeAreAway() throws IOException {
        gitea.team(org, "releasers", "write", cy);
        shop.protect("main", Map.of("enable_push", true));
        govern(policy("gate", ANY_CHANGE) + "    approval_settings: {prevent_pushing_and_force_pushing: true}\n"
                + "    bypass_settings: {groups: [{full_path: " + org + "/releasers}]}\n");
        installHook(shop, TestServer.url());

        assertThat(Api.texts(shop.protections().get("main").get("push_whitelist_usernames")))
                .containsExactly(cy.login());
        assertThat(push(bo, "", "main")).contains("rejected");
        assertThat(push(cy, "", "main")).doesNotContain("rejected");
        soon().untilAsserted(() -> assertThat(
                        project("gateBypasses { nodes { permitted } }").findValuesAsString("permitted"))
                .containsExactly("true"));
        assertThat(tenant.audit()).contains("policy.push_bypass");

        StubServer gone = new StubServer(exchange -> exchange.sendResponseHeaders(200, -1));
        installHook(shop, gone.url());
        assertThat(push(cy, "", "main")).contains("gave no verdict");
        gone.close();
        assertThat(push(cy, "", "main")).contains("cannot be reached");
    }

    @Test
    void aRuleThatOnlyGiteaCanReadStillCountsWhenItHasJustBeenDeleted() throws IOException {
        shop.branch(bo, "release-1");
        shop.protect("release-[0-9]*", Map.of());
        govern(policy("gate", ANY_CHANGE));
        installHook(shop, TestServer.url());
        shop.commit(bo, "topic", "topic.txt", "Unreviewed");
        Pull pull = shop.open(bo, "topic", "release-1");
        poll();

        asAdmin("DELETE", "/branch_protections/release-%5B0-9%5D*", null);

        assertThat(pull.merge(bo)).isIn(405, 409);
    }

    @Test
    void aBranchThatAPolicyNamesCannotStartWithUnreviewedCommits() throws IOException {
        shop.commit(bo, "scratch", "scratch.txt", "Unreviewed");
        shop.protect("scratch", Map.of("enable_push", true));
        shop.commit(bo, "lenient", "lenient.txt", "Under a weaker policy");
        shop.protect("lenient", Map.of());
        shop.commit(bo, "release/8", "release.txt", "Under the same policies");
        govern(
                policy("gate", "{type: any_merge_request, branches: ['release/*'], commits: any}"),
                policy("signed", "{type: any_merge_request, branch_type: protected, commits: unsigned}"));
        installHook(shop, TestServer.url());

        assertThat(push(bo, "", "refs/heads/release/9")).contains("has to start on the default branch");
        for (String source : List.of("scratch", "lenient")) {
            assertThat(shop.cloneAs(bo).sh("git push origin origin/" + source + ":refs/heads/release/9 2>&1 || true"))
                    .as(source)
                    .contains("has to start on the default branch");
        }
        assertThat(shop.cloneAs(bo).sh("git push origin origin/release/8:refs/heads/release/8.1 2>&1"))
                .contains("new branch");
        assertThat(push(bo, "", "refs/heads/topic")).doesNotContain("rejected");
        assertThat(shop.cloneAs(bo).sh("git push origin HEAD:refs/heads/release/9 2>&1"))
                .contains("new branch");
    }

    @Test
    void aPushListAndTheBanOnForcePushesComeBack() throws IOException {
        shop.commit(bo, "main", "second.txt", "So that there is something to rewind.");
        shop.protect(
                "main",
                Map.of(
                        "enable_push",
                        true,
                        "enable_push_whitelist",
                        true,
                        "push_whitelist_usernames",
                        List.of(cy.login())));
        govern(policy("gate", ANY_CHANGE));
        installHook(shop, TestServer.url());
        poll();
        Map<String, ?> opening = Map.of("enable_push", true, "enable_push_whitelist", false, "enable_force_push", true);

        asAdmin("PATCH", "/branch_protections/main", opening);
        assertThat(push(bo, "--force", "main")).contains("rejected");
        poll();

        assertThat(shop.protections().get("main").toString())
                .contains("\"enable_push_whitelist\":true", "\"enable_force_push\":false", cy.login());
        assertThat(push(bo, "", "main")).contains("rejected");
        assertThat(holds()).containsExactly("PUSHES_OPENED main");

        tenant.owner().mutate("heldBranchAccept", accepting("main"));
        poll();
        asAdmin("PATCH", "/branch_protections/main", opening);
        poll();
        assertThat(push(bo, "--force", "main")).doesNotContain("rejected");
    }

    @Test
    void someoneWhoWasNeverImportedIsToldWhyTheirPushIsRefused() throws IOException {
        policies.commit(
                bo, "main", ".countersign/a.policy.yml", "{policy: {approval: [a]}, approval_rules: [{name: a}]}");
        govern(policy("gate", ANY_CHANGE));
        installHook(shop, TestServer.url());
        deleteTheRule();

        assertThat(push(gitea.admin(), "", "main")).contains("takes no direct push");
    }
}
