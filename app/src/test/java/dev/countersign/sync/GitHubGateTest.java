package dev.countersign.sync;

import static dev.countersign.hosts.HostStatus.State.PENDING;
import static dev.countersign.hosts.HostStatus.State.SUCCESS;
import static dev.countersign.testing.Tenant.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.github.FakeGitHub;
import dev.countersign.hosts.rest.Signatures;
import dev.countersign.testing.Samples;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GitHubGateTest extends HostedGateContract<FakeGitHub> {
    @Override
    protected FakeGitHub newHost() {
        return new FakeGitHub();
    }

    @Override
    protected String[] signed(String event, String id, byte[] body, String secret) {
        String signature = "sha256=" + HexFormat.of().formatHex(Signatures.hmac(secret.getBytes(UTF_8), body));
        return new String[] {"X-GitHub-Event", event, "X-GitHub-Delivery", id, "X-Hub-Signature-256", signature};
    }

    @Override
    protected String corpus() {
        return "github";
    }

    @Override
    protected boolean readsReviews(FakeServer.Exchange call) {
        return call.path().endsWith("/reviews");
    }

    @Test
    void aForgedStatusOpensNothingAndAWeakenedRulesetComesBackOnItsEvent() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");
        assertThat(project("gateCoverage { nodes { level branches { nodes { reasons { code } } } } }")
                        .toString())
                .contains("ENFORCED", "\"reasons\":[]");

        host.weaken(shop, "main", FakeGitHub.Weakening.UNPIN_CHECK);
        rest();
        host.postStatus(shop, bo, shop.head(number), "countersign: main", SUCCESS);

        assertThat(shop.merge(number, bo)).isFalse();
        expect(number, PENDING, "1 approval");
        assertThat(tenant.audit()).contains("host.drift", "status.overwritten");
    }

    @Test
    void aMergeGroupPassesOnlyIfAllItsPullRequestsDo() {
        govern(policy(Samples.ANY_CHANGE));
        long first = open("first");
        long second = open("second");
        shop.approve(second, ana);
        expect(second, SUCCESS, "satisfied");

        String ahead = host.enqueue(shop, first);
        String behind = host.enqueue(shop, second);
        expectOn(behind, PENDING, "#" + first + ": gate");
        assertThat(host.mergeQueueHead(shop, "main")).isFalse();

        shop.approve(first, ana);
        expectOn(ahead, SUCCESS, "satisfied");
        expectOn(behind, SUCCESS, "satisfied");

        shop.unapprove(second, ana);
        expectOn(behind, PENDING, "#" + second + ": gate");
        shop.approve(second, ana);
        expectOn(behind, SUCCESS, "satisfied");
        host.dequeue(shop, second);
        expectOn(behind, PENDING, "left the merge queue");

        assertThat(host.mergeQueueHead(shop, "main")).isTrue();
        expectOn(ahead, SUCCESS, "satisfied");
        assertThat(project("gateBypasses { count }").findValue("count").asInt()).isZero();
    }

    @Test
    void workflowResultsPropertiesAndARenameAreFollowed() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        shop.runOnMergeRequest(number).finish(false, Map.of());
        host.postStatus(shop, bo, shop.head(number), "lint", SUCCESS);
        host.setProperty(shop, "tier", "gold");
        host.setProperty(shop, "owners", List.of("a", "b"));
        rest();

        assertThat(tenant.read(SHOP, number, "checks { statuses { name state } workflows { path conclusions } }")
                        .toString())
                .contains("{\"name\":\"lint\",\"state\":\"success\"}", ".yml\",\"conclusions\":[\"failure\"]")
                .doesNotContain("countersign");
        assertThat(project("customProperties { nodes { name values multiple } }")
                        .findValue("nodes")
                        .toString())
                .isEqualTo(
                        "[{\"name\":\"owners\",\"values\":[\"a\",\"b\"],\"multiple\":true},{\"name\":\"tier\",\"values\":[\"gold\"],\"multiple\":false}]");

        host.webhooks().lose(true);
        host.rename(shop, "acme", "store");
        host.webhooks().lose(false);
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");
    }

    @Test
    void anApprovalThatGitHubMovesToANewHeadStaysWithItsOwnDiff() {
        govern(policy(Samples.ANY_CHANGE, STRICT));
        long number = open("topic");
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");

        host.rewriteKeepingApprovals(shop, number, Map.of("topic.txt", "something else"));

        expect(number, PENDING, "1 approval from ana");
    }

    @Test
    void collaboratorsAreReadOnTheirEventsAndNotAtEveryPoll() {
        govern(policy(Samples.ANY_CHANGE));
        host.server().forget();
        poll();
        assertThat(calls()).noneMatch(call -> call.path().endsWith("/collaborators"));

        host.team("acme", "newcomers", host.user("dee"));
        rest();

        assertThat(project("members { nodes { user { username } role } }").toString())
                .containsIgnoringCase("\"dee\"},\"role\":\"reporter");
    }

    @Test
    void ofArtifactsOfOneNameTheLatestAttemptsDecides() {
        byte[] cutShort = "{".getBytes(UTF_8);
        govern(policy(Samples.NEW_CRITICAL));
        long number = open("topic");
        FakeHost.Run run = shop.runOnMergeRequest(number);

        run.finish(true, Map.of("sast", cutShort));
        expect(number, PENDING, "1 approval from ana");
        run.finish(false, Map.of("sast", Samples.sast()));
        expect(number, PENDING, "1 approval from ana");
        run.finish(true, Map.of());
        expect(number, SUCCESS, "satisfied");
        run.finish(true, Map.of("sast", cutShort));
        expect(number, PENDING, "1 approval from ana");
    }

    @Test
    void aMissedDeliveryIsSentAgain() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");
        host.webhooks().lose(true);
        shop.approve(number, ana);
        host.webhooks().await();
        host.webhooks().lose(false);

        tenant.inDatabase(tx -> tx.sql().execute("update host_upkeep set poll_at = 'epoch'"));

        expect(number, SUCCESS, "satisfied");
    }

    @Test
    void theLastFifthOfTheRateLimitIsKeptForEvents() {
        govern(policy(Samples.ANY_CHANGE));
        host.setAllowance("acme", 500, Duration.ofMinutes(30));
        long number = open("topic");
        expect(number, PENDING, "1 approval");
        awaitHealth("nearly spent");

        host.server().forget();
        work.pollWithoutWaiting();
        soon().until(() -> tenant.inDatabase(tx -> tx.sql()
                        .fetch("select 1 from host_repositories where retry_at is not null")
                        .size())
                == 2);
        assertThat(calls()).noneMatch(call -> call.path().contains("/repos/"));

        shop.approve(number, ana);
        expect(shop, number, SUCCESS, "satisfied");
        host.repository("acme", "later", bo);
        soon().until(() ->
                calls().stream().anyMatch(call -> !call.isRead() && call.path().endsWith("/later/rulesets")));
    }

    @Test
    void aCredentialOfTheWrongKindIsRefusedInWords() {
        Map<String, Object> input = new HashMap<>(host.connection());
        input.put("privateKey", "not a key");
        assertThat(tenant.owner().refusal("hostConnectionCreate", input))
                .contains("private key")
                .doesNotContain("not a key");

        input.put("token", input.remove("privateKey"));
        assertThat(tenant.owner().refusal("hostConnectionCreate", input)).contains("give appId and privateKey");
        input.put("kind", "GITLAB");
        assertThat(tenant.owner().refusal("hostConnectionCreate", input)).contains("for GitHub alone");
    }

    private void expectOn(String sha, HostStatus.State state, String words) {
        rest();
        assertThat(host.statuses(shop, sha).get(0)).satisfies(status -> {
            assertThat(status.description()).contains(words);
            assertThat(status.state()).isEqualTo(state);
        });
    }
}
