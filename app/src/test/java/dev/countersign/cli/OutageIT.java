package dev.countersign.cli;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.GiteaImport;
import dev.countersign.testing.Ports;
import dev.countersign.testing.PreReceiveHook;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;

/** A real Gitea with the hook, and a server of the test's own that is really stopped. */
class OutageIT {
    private static final String MAIN = "countersign: main";
    private static final int MERGED = 200;

    @TempDir
    Path folder;

    private final Gitea gitea = Gitea.shared();
    private final Gitea.User bot = gitea.user("countersign");
    private final Gitea.User bo = gitea.user("bo");
    private final Gitea.User oncall = gitea.user("oncall");
    private final String org = gitea.organization(bot, "acme");

    @Test
    void onlyABreakGlassAccountMergesWhileWeAreDownAndThatIsListedAfterwards() throws IOException {
        gitea.team(org, "developers", "write", bo, oncall);
        Repo shop = gitea.repository(org, "shop");
        Map<String, String> settings = Map.of(
                "SERVER_PORT",
                String.valueOf(Ports.free()),
                "COUNTERSIGN_OUTBOUND_ALLOW",
                "loopback",
                "COUNTERSIGN_POLL_INTERVAL",
                "5s");
        Pull pull;
        try (ServerProcess server = new ServerProcess(folder, settings)) {
            Api owner = server.owner();
            PreReceiveHook.install(
                    shop,
                    owner.server(),
                    owner,
                    GiteaImport.govern(
                            owner,
                            gitea.url(),
                            bot.token(),
                            org,
                            Samples.policy("gate", Samples.ANY_CHANGE, "user_approvers: [demo-appsec]")));
            shop.commit(bo, "fix", "fix.txt", "Urgent");
            pull = shop.open(bo, "fix", "main");
            soon().until(() -> shop.statuses(pull.head()).containsKey(MAIN)
                    && shop.protections().containsKey("main"));
            // No push follows, so the server has to get the list to the hook by itself.
            owner.mutate("linkAccountsAssign", Map.of("fullPath", org, "breakGlassAccounts", List.of(oncall.login())));
            soon().until(() -> namespace(owner, "coverageGaps(kind: [HOOK_OUTDATED]) { count }")
                                    .findValue("count")
                                    .asInt()
                            == 0
                    && owner.query("{ auditEvents(action: \"hook.learn\") { nodes { details } } }")
                            .toString()
                            .contains('"' + oncall.id() + '"'));
            shop.postStatus(oncall, pull.head(), MAIN, "success");
            assertThat(pull.merge(oncall)).as("while we are up").isNotEqualTo(MERGED);
        }

        shop.postStatus(oncall, pull.head(), MAIN, "success");
        assertThat(pull.merge(bo)).isEqualTo(409);
        assertThat(pull.merge(oncall)).isEqualTo(MERGED);

        try (ServerProcess server = new ServerProcess(folder, settings)) {
            Api owner = server.owner();
            String awaiting = "gateBypasses(awaitingReview: true) { nodes { id kind iid reason user { username } } }";
            JsonNode listed =
                    soon().until(() -> namespace(owner, awaiting).findValue("nodes"), nodes -> !nodes.isEmpty());
            assertThat(listed)
                    .singleElement()
                    .asString()
                    .contains("\"kind\":\"MERGE\",\"iid\":\"1\"", oncall.login(), "gate");
            assertThat(owner.mutate(
                                    "gateBypassReview",
                                    Map.of("id", listed.findValue("id").asString(), "comment", "It was the outage."),
                                    "gateBypass { reviewedBy { username } }")
                            .toString())
                    .contains("demo-owner");
            assertThat(namespace(owner, awaiting).findValue("nodes")).isEmpty();
            assertThat(gitea.ok(bo, "GET", shop.path() + "/branches", null).findValuesAsString("name"))
                    .doesNotContain("countersign-hook-refresh");
        }
    }

    private JsonNode namespace(Api owner, String selection) {
        return owner.query("{ group(fullPath: \"%s\") { %s } }".formatted(org, selection));
    }
}
