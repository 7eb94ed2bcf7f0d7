package dev.countersign.sync;

import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Export;
import dev.countersign.testing.Pull;
import dev.countersign.testing.TestServer;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class GiteaEvidenceTest extends GiteaOrganization {
    private Api requester;

    @BeforeEach
    void governWithAnOwnerWhoIsOnTheHost() {
        govern(policy("gate", ANY_CHANGE));
        tenant.owner().mutate("userMerge", Map.of("username", ana.login(), "into", "root"));
        requester = tenant.member("release", org, "developer");
    }

    private void waive(Pull pull) {
        String id = requester
                .mutate(
                        "waiverRequest",
                        Map.of(
                                "projectPath",
                                shop.fullName(),
                                "iid",
                                String.valueOf(pull.number()),
                                "policy",
                                "gate",
                                "reason",
                                "Release day",
                                "expiresAt",
                                TestServer.now().plusSeconds(120).toString()),
                        "waiver { id }")
                .findValue("id")
                .asString();
        tenant.owner().mutate("waiverGrant", Map.of("id", id));
    }

    private Export export() {
        return Export.of(tenant.owner(), "group=" + shop.fullName());
    }

    @Test
    void aWaiverEndsOnTheClockAndItsPassIsWithdrawn() {
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        waive(pull);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        awaitOneComment(pull, "waived the policy until");

        TestServer.advanceClock(Duration.ofMinutes(3));
        awaitStatus(pull.head(), MAIN, "pending", "1 approval");
        assertThat(pull.merge(bo)).isEqualTo(405);

        waive(pull);
        awaitStatus(pull.head(), MAIN, "success", "satisfied");
        assertThat(pull.merge(bo)).isEqualTo(200);
        soon().untilAsserted(() -> assertThat(export().headings("MERGE"))
                .singleElement()
                .asString()
                .contains("Release day", "\"actor\":\"" + bo.login()));
        assertThat(bypasses()).isEmpty();
    }

    @Test
    void whatHappensWhileNoWebhookComesIsFoundInTheHistoryAndJudgedAsItStoodThen() {
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        new HostWork(tenant).awaitRest();
        String before = shop.head("main");
        String hooks = "/orgs/" + org + "/hooks";
        gitea.ok(
                bot,
                "DELETE",
                hooks + "/" + gitea.ok(bot, "GET", hooks, null).at("/0/id").asString(),
                null);
        mergeWithTheRuleDeleted(pull);
        Instant merged = Instant.now();
        String pushed = shop.commit(cy, "main", "direct.txt", "direct");
        // Gitea's clock cannot be moved, and gives times to the second.
        soon().until(() -> Instant.now().isAfter(merged.plusSeconds(3)));
        waive(pull);
        assertThat(tenant.status(shop.fullName(), pull.number())).isEqualTo("APPROVED");

        poll();
        Export export = export();
        assertThat(export.headings("UNAPPROVED_MERGE"))
                .singleElement()
                .asString()
                .contains("\"waivers\":[]", "1 approval");
        assertThat(export.headings("DIRECT_PUSH")).singleElement().asString().contains(pushed);
        assertThat(export.headings("BRANCH_HISTORY"))
                .last()
                .asString()
                .contains("\"from\":\"" + before, "\"to\":\"" + pushed, "\"mergeRequests\":[" + pull.number() + "]");
        assertThat(export.headings("UNENFORCED")).anySatisfy(gap -> {
            assertThat(gap.at("/details/drift").asString("")).isEqualTo("RULE_DELETED");
            assertThat(Instant.parse(export.headings("UNAPPROVED_MERGE")
                                    .get(0)
                                    .get("at")
                                    .asString())
                            .plusSeconds(1))
                    .isBetween(
                            Instant.parse(gap.get("at").asString()),
                            Instant.parse(gap.get("until").asString()));
        });
        assertThat(export.verify().exit()).isZero();

        tenant.inDatabase(tx -> tx.sql().execute("update webhook_deliveries set received_at = 'epoch'"));
        tenant.inDatabase(tx -> tx.sql().execute("update organizations set pruned_at = 'epoch'"));
        soon().until(() -> !tenant.<Boolean>inDatabase(
                tx -> tx.sql().fetchExists(WEBHOOK_DELIVERIES, WEBHOOK_DELIVERIES.RECEIVED_AT.eq(Instant.EPOCH))));
    }
}
