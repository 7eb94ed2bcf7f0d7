package dev.countersign.sync;

import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Browser;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** From a real Gitea to our pages in a real browser, and back. */
class GiteaPagesTest extends GiteaOrganization {
    private final Browser browser = new Browser();

    @AfterEach
    void nothingWentWrongUnseen() {
        browser.leave();
        assertThat(browser.complaints()).isEmpty();
    }

    @Test
    void aReviewerFollowsTheStatusLinkLogsInAndApproves() {
        govern(policy("No critical findings", Samples.NEW_CRITICAL));
        Pull pull = open("search");
        tenant.owner().uploadOk(shop.fullName(), pull.head(), Samples.sast("SQL injection"));
        awaitStatus(pull.head(), MAIN, "pending", "get 1 approval");
        MockProvider provider = new MockProvider();
        tenant.owner()
                .mutate(
                        "identityProviderUpdate",
                        Map.of("id", tenant.register(provider), "loginClientId", tenant.slug()));
        new Api(TestServer.url(), provider.token("reviewer", tenant.slug(), TestServer.now(), Map.of()))
                .query("{ currentUser { id } }");
        tenant.owner()
                .mutate(
                        "hostAccountsLink",
                        Map.of(
                                "hostConnectionId",
                                connection.at("/hostConnection/id").asString(),
                                "links",
                                List.of(Map.of("login", ana.login(), "username", "reviewer"))));
        String link = shop.statuses(pull.head()).get(MAIN).link();
        awaitOneComment(pull, "(" + link + ")");

        browser.open(link);
        provider.admit("reviewer", tenant.slug(), Map.of());
        browser.follow("Log in with mock");
        browser.await(".verdict.wait", "Blocked", "No critical findings");
        browser.await("#violations", "SQL injection", "src/app.py:7", "Critical");
        browser.run("window.loadedOnce = true");
        browser.click("#approve");

        browser.await(".verdict.good", "Ready to merge");
        assertThat(browser.run("return window.loadedOnce")).isEqualTo(true);
        awaitStatus(pull.head(), MAIN, "success", "");
    }

    @Test
    void aMergeRequestThatSharesItsStatusWithABlockedOneDoesNotLookReady() {
        govern(policy("gate", Samples.ANY_CHANGE));
        Pull pull = open("topic");
        gitea.ok(bo, "POST", shop.path() + "/branches", Map.of("new_branch_name", "twin", "old_ref_name", "topic"));
        shop.open(bo, "twin", "main");
        pull.approve(ana);
        awaitStatus(pull.head(), MAIN, "pending", "#2: ");
        String page = tenant.read(shop.fullName(), 1, "pageUrl").get("pageUrl").asString();

        browser.open(page.replace("/merge-requests", "/login?next=/merge-requests") + "#token="
                + tenant.owner().token());

        browser.await(".verdict.wait", "shares its status with !2");
        assertThat(shop.statuses(pull.head()).get(MAIN).link()).isNotEqualTo(page);
    }

    @Test
    void anyFileOfThePolicyProjectIsProposedAsAMergeRequest() {
        govern(policy("gate", Samples.ANY_CHANGE));
        browser.open(TestServer.url() + "/o/" + tenant.slug() + "/login?next=/policies/" + org + "#token="
                + tenant.owner().token());
        browser.follow(policies.fullName());
        browser.await("#lines", "1");
        assertThat(browser.has("#save")).isFalse();
        browser.click("#propose");
        browser.await("#problems", "nothing to propose");
        browser.click("details summary");
        browser.type("details [name=file]", ".countersign/manifest.yml", Keys.ENTER);
        browser.await(".tabs [aria-current]", "manifest.yml");
        browser.type("#content", "policies: []");
        browser.type("#title", "Start a manifest");

        browser.click("#propose");

        browser.await("#outcome", "Proposed as merge request 1");
        assertThat(gitea.ok(bo, "GET", policies.path() + "/pulls/1/files", null).findValuesAsString("filename"))
                .containsExactly(".countersign/manifest.yml");
        soon().untilAsserted(() -> assertThat(tenant.read(policies.fullName(), 1, "title author { username }")
                        .toString())
                .contains("Start a manifest", "root"));
    }
}
