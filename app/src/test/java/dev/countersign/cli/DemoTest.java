package dev.countersign.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Browser;
import dev.countersign.testing.RegoFiles;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** Opens the links that the demo prints, and photographs what they lead to. */
class DemoTest {
    private final Browser browser = new Browser();

    @AfterEach
    void deleteTheDemo() {
        browser.leave();
        Tenant.soon()
                .untilAsserted(
                        () -> Api.operator().mutate("organizationDelete", Map.of("slug", "demo", "force", true)));
    }

    private static List<String> load() {
        return TestServer.bean(Demo.class)
                .load(TestServer.url().resolve("/graphql"))
                .lines()
                .map(String::strip)
                .toList();
    }

    private void inspect(String name, String... texts) throws IOException {
        browser.await("main", texts);
        browser.look(360, /* dark= */ true);
        assertThat(browser.run("return document.documentElement.scrollWidth <= innerWidth"))
                .as("%s fits a phone", name)
                .isEqualTo(true);
        assertThat(
                        browser.run(
                                "return [...document.querySelectorAll('input:not([type=hidden]), select, textarea')].filter(field => !field.labels.length && !field.ariaLabel).length"))
                .as("fields of %s without a label", name)
                .isEqualTo(0L);
        browser.photograph(name + "-phone");
        browser.look(1000, /* dark= */ false);
        browser.photograph(name);
    }

    @Test
    void itsLinksOpenAllThreeDialectsARunAndAWaiver() throws IOException {
        RegoFiles.withdrawOpa();
        assertThat(load()).anyMatch(line -> line.startsWith("It has no Rego policy"));
        RegoFiles.provideOpa();
        List<String> links =
                load().stream().filter(line -> line.contains("#token=")).toList();

        browser.open(links.get(0));
        browser.await("h1", "Acme");
        assertThat((String) browser.run("return location.href")).doesNotContain("cst_");
        Tenant.soon().untilAsserted(() -> {
            browser.open(browser.run("return location.href"));
            assertThat(browser.text(".figures")).contains("2\nof 3 open merge requests blocked");
        });
        inspect("group", "By severity", "The index is on production already.");
        browser.follow("Policies");
        inspect(
                "policies",
                "GitLab approval policies",
                "policy-bot policies",
                "Rego policies",
                "The projects acme/payments");
        browser.follow("policy.yml");
        inspect("editor", "YAML", "Form");

        browser.open(links.get(1));
        browser.await("main", "You are logged in as demo-owner.");
        browser.press(Keys.ENTER);
        inspect("inbox", "Merge requests", "Run 1 on production");
        browser.follow("Search orders");
        inspect("merge-request", "SQL injection in the order search", "Your approval is all that it needs.");
        browser.follow("Inbox");
        browser.follow("Add a table for refunds");
        inspect("rule-tree", "one of", "schema review", "only documentation");
        browser.follow("Inbox");
        browser.follow("Run 1");
        inspect("run", "Waiting for reviews", "aws_db_instance.orders_replica");
        browser.type("[name=note]", "The replica is unused.", Keys.TAB);
        browser.press(Keys.ENTER);
        browser.await(".verdict.good", "Approved");
        assertThat(browser.complaints()).isEmpty();
    }
}
