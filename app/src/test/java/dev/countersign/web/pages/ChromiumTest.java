package dev.countersign.web.pages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Browser;
import dev.countersign.testing.GovernedProject;
import dev.countersign.testing.MockProvider;
import dev.countersign.testing.Samples;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The pages in a real browser. GiteaPagesTest starts from a real status. */
class ChromiumTest extends GovernedProject {
    private static final String MARKUP = "<img src=x onerror=\"window.hit=1\"> <b>bold</b>";

    private final Browser browser = new Browser();

    @AfterEach
    void nothingWentWrongUnseen() {
        browser.leave();
        assertThat(browser.complaints()).isEmpty();
    }

    private String home() {
        return TestServer.url() + "/o/" + tenant.slug();
    }

    private String blockedChange(String approvers, String... settings) {
        policies(Samples.policy("gate", Samples.ANY_CHANGE, approvers, settings));
        change(Map.of("title", MARKUP));
        tenant.decided(SHOP, 1);
        return tenant.read(SHOP, 1, "pageUrl").get("pageUrl").asString();
    }

    private void logIn(String address, Api api) {
        browser.open(address);
        browser.type("[name=token]", api.token(), Keys.ENTER);
        browser.await("header", "Log out");
    }

    @Test
    void showsMarkupAsTextAndFollowsWhatOthersDoWithoutLosingMyText() {
        logIn(blockedChange("user_approvers: [cy]"), bo);
        assertThat(browser.text("h1")).isEqualTo(MARKUP);
        assertThat(browser.has("main img, main b")).isFalse();
        browser.run("window.loadedOnce = true");
        browser.click("#reject summary");
        browser.type("[name=reason]", "Half a thought");

        cy.mutate("mergeRequestApprove", approval(1, "c1"));
        browser.await(".verdict.good", "Ready to merge");
        change(Map.of("headSha", "c2"));
        browser.await("#moved-on", "has changed since you opened this page");

        assertThat(browser.has(".actions button:enabled")).isFalse();
        assertThat(browser.value("[name=reason]")).isEqualTo("Half a thought");
        assertThat(browser.run("return [window.loadedOnce, window.hit ?? 0]")).isEqualTo(List.of(true, 0L));
    }

    @Test
    void aPolicyThatAsksForAFreshLoginSendsMeToTheProviderFirst() {
        MockProvider provider = new MockProvider();
        tenant.owner()
                .mutate(
                        "identityProviderUpdate",
                        Map.of("id", tenant.register(provider), "loginClientId", tenant.slug()));
        new Api(TestServer.url(), provider.token("dee", tenant.slug(), TestServer.now(), Map.of()))
                .query("{ currentUser { id } }");
        tenant.addMember("dee", "acme", "developer");
        browser.open(blockedChange("user_approvers: [dee]", "approval_settings: {require_password_to_approve: true}"));
        provider.admit(
                "dee", tenant.slug(), Map.of("auth_time", TestServer.now().getEpochSecond() - 3600));
        browser.follow("Log in with mock");
        browser.await("#approval", "only just after you have logged in");
        assertThat(browser.has("#approve")).isFalse();

        provider.admit(
                "dee", tenant.slug(), Map.of("auth_time", TestServer.now().getEpochSecond()));
        browser.follow("Log in again to approve");
        browser.follow("Log in with mock");
        // The provider shows its form only because it was asked to.
        browser.type("[name=username]", "dee", Keys.ENTER);
        browser.click("#approve");

        browser.await(".verdict.good", "Ready to merge");
        browser.await(".history", "dee approved c1, after a fresh login.");
    }

    @Test
    void aPolicyIsEditedCheckedPreviewedAndSaved() throws IOException {
        policies();
        change(Map.of());
        logIn(home() + "/policies/acme", owner);
        browser.follow(POLICIES);
        String policy = Samples.file(Samples.policy("gate", Samples.ANY_CHANGE, APPSEC));

        browser.type("#content", policy.replace("enabled", "enabeld"));
        browser.click("#preview");
        browser.await("#problems", "Line 3, column 5:", "enabeld");
        browser.await("#lines", "3");
        assertThat(browser.run("return [...document.querySelectorAll('#lines .fault')].map(line => line.textContent)"))
                .asInstanceOf(InstanceOfAssertFactories.LIST)
                .contains("3")
                .doesNotContain("4");
        browser.photograph("editor-error");
        browser.follow("Line 3, column 5");
        assertThat(browser.run("return getSelection().toString()")).isEqualTo("enabeld: true");
        browser.press("enabled: true");
        browser.click("#preview");
        browser.await("#verdicts", "A change", "get 1 approval from ana");
        assertThat(tenant.status(SHOP, 1)).isEqualTo("SKIPPED");
        browser.photograph("editor-preview");

        browser.click("#form-mode");
        browser.type("[name='actions.0.approvals_required']", "many", Keys.ENTER);
        browser.await("#problems", "approvals_required");
        browser.type("[name='actions.0.approvals_required']", "2");
        browser.click("#add-scan_finding");
        browser.await("#editor", "Rule 2: Scan findings");
        assertThat(browser.run("return document.activeElement.id")).isEqualTo("add-scan_finding");
        browser.photograph("editor-form");
        browser.click("#save");
        browser.await("#outcome", "The file is saved");
        browser.click("#yaml-mode");
        browser.await("#lines", "1");
        assertThat(browser.value("#content")).contains("approvals_required: 2", "scan_finding");
        assertThat(tenant.decided(SHOP, 1).get("approvalsRequired").asInt()).isEqualTo(2);
    }

    @Test
    void aLoginThatEndsLosesNothingThatWasTyped() {
        policies();
        logIn(home() + "/editor/" + POLICIES, owner);
        browser.type("#content", "approval_policy: [] # mine");
        TestServer.advanceClock(Duration.ofHours(8));

        browser.click("#save");
        browser.await("#logged-out", "Your login has ended.");
        // As another tab would.
        browser.run("""
                return fetch('%s/login', {method: 'POST', body: new URLSearchParams({token: '%s', _csrf: document.querySelector('[name=_csrf]').value})})
                  .then(response => response.status)""".formatted(home(), owner.token()));
        browser.click("#save");

        browser.await("#outcome", "The file is saved");
        assertThat(browser.value("#content")).isEqualTo("approval_policy: [] # mine");
    }

    @Test
    void graphiQlRunsAQuery() {
        browser.open(TestServer.url() + "/graphiql");
        browser.await(".graphiql-query-editor", "currentUser");
        browser.run(
                "[...document.querySelectorAll('.CodeMirror')].map(each => each.CodeMirror).find(editor => editor.getValue().includes('Bearer')).setValue('{\"Authorization\": \"Bearer %s\"}')"
                        .formatted(cy.token()));

        browser.click(".graphiql-execute-button");

        browser.await(".result-window", "\"cy\"");
    }
}
