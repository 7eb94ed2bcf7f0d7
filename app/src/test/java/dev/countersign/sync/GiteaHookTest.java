package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Programs;
import dev.countersign.testing.Pull;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** {@code ops/hooks/pre-receive}, installed in a real Gitea. */
class GiteaHookTest extends GiteaOrganization {
    private static final int MERGED = 200;

    private void installHook(URI server) throws IOException {
        Api hook = tenant.owner().token(Map.of("permissions", List.of("CHECK_PUSH")));
        String script = Files.readString(Programs.checkout().resolve("ops/hooks/pre-receive"))
                .replace("\nCOUNTERSIGN_URL=\n", "\nCOUNTERSIGN_URL=" + server + "\n")
                .replace("\nCOUNTERSIGN_TOKEN=\n", "\nCOUNTERSIGN_TOKEN=" + hook.token() + "\n")
                .replace(
                        "\nCOUNTERSIGN_CONNECTION=\n",
                        "\nCOUNTERSIGN_CONNECTION="
                                + connection.at("/hostConnection/id").asString() + "\n");
        gitea.ok(gitea.admin(), "PATCH", shop.path() + "/hooks/git/pre-receive", Map.of("content", script));
    }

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
        installHook(TestServer.url());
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
        installHook(TestServer.url());

        assertThat(Api.texts(shop.protections().get("main").get("push_whitelist_usernames")))
                .containsExactly(cy.login());
        assertThat(push(bo, "", "main")).contains("rejected");
        assertThat(push(cy, "", "main")).doesNotContain("rejected");
        soon().untilAsserted(() -> assertThat(
                        project("gateBypasses { nodes { permitted } }").findValuesAsString("permitted"))
                .containsExactly("true"));
        assertThat(tenant.audit()).contains("policy.push_bypass");

        StubServer gone = new StubServer(exchange -> exchange.sendResponseHeaders(200, -1));
        installHook(gone.url());
        assertThat(push(cy, "", "main")).contains("gave no verdict");
        gone.close();
        assertThat(push(cy, "", "main")).contains("cannot be reached");
    }
}
