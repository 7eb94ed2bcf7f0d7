package dev.countersign.sync;

import static dev.countersign.hosts.HostStatus.State.PENDING;
import static dev.countersign.hosts.HostStatus.State.SUCCESS;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.gitlab.FakeGitLab;
import dev.countersign.testing.Samples;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GitLabGateTest extends HostedGateContract<FakeGitLab> {
    @Override
    protected FakeGitLab newHost() {
        return new FakeGitLab();
    }

    @Override
    protected String[] signed(String event, String id, byte[] body, String secret) {
        return new String[] {"X-Gitlab-Event", event, "Idempotency-Key", id, "X-Gitlab-Token", secret};
    }

    @Override
    protected String corpus() {
        return "gitlab";
    }

    @Override
    protected boolean readsReviews(FakeServer.Exchange call) {
        return call.path().endsWith("/approvals");
    }

    @Test
    void everyHeadPipelineGetsTheStatusAndTheSettingComesBack() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");

        shop.runOnMergeRequest(number).finish(true, Map.of());
        expect(number, PENDING, "1 approval");
        host.runOnMergedResult(shop, number).finish(true, Map.of());
        expect(number, PENDING, "1 approval");
        assertThat(shop.merge(number, cy)).isFalse();
        assertThat(project("gateCoverage { nodes { level branches { nodes { reasons { code } } } } }")
                        .toString())
                .contains("DETECTED", "STATUS_NOT_NAMED");

        host.turnOffPipelinesMustSucceed(shop);
        poll();
        assertThat(host.pipelinesMustSucceed(shop)).isTrue();
        shop.approve(number, ana);
        expect(number, SUCCESS, "satisfied");
        assertThat(shop.merge(number, cy)).isTrue();
    }

    @Test
    void aRefusedWebhookOrMemberListStopsNoRepair() {
        host.disableRepository(host.repository("acme", "issues-only", bo), /* disabled= */ true);
        govern(policy(Samples.ANY_CHANGE));
        awaitHealth("HEALTHY");
        host.server()
                .interfere(request -> request.path().matches(".*/projects/.*/(hooks|members/all)")
                        ? FakeServer.Response.json(403, Map.of("message", "403 Forbidden"))
                        : null);
        shop.unprotect("main");

        work.pollWithoutWaiting();

        awaitHealth("DEGRADED");
        soon().until(() -> host.pipelinesMustSucceed(shop));
        assertThat(shop.push(bo, "main", Map.of("direct", "x"))).isEmpty();
    }

    @Test
    void aSpentLimitOnMembersPutsNoRepairOff() {
        govern(policy(Samples.ANY_CHANGE));
        host.limitMemberCalls(0);

        for (int round = 0; round < 2; round++) {
            host.turnOffPipelinesMustSucceed(shop);
            work.pollWithoutWaiting();
            soon().until(() -> host.pipelinesMustSucceed(shop));
            soon().until(() -> tenant.inDatabase(tx -> tx.sql()
                    .fetch("select 1 from host_repositories where poll_at = 'epoch'")
                    .isEmpty()));
        }
        awaitHealth("RATE_LIMITED");
    }

    @Test
    void aPassSurvivesNeitherARetargetNorAMergeIntoAnotherBranch() {
        shop.push(bo, "sandbox", Map.of("other", "x"));
        govern(policy(Samples.ANY_CHANGE));
        shop.push(bo, "topic", Map.of("topic", "x"));
        long number = shop.open(bo, "topic", "sandbox");
        expect(number, SUCCESS, "No policy applies");

        host.retarget(shop, number, "main");
        expect(number, PENDING, "1 approval");
        assertThat(shop.merge(number, cy)).isFalse();

        host.retarget(shop, number, "sandbox");
        expect(number, SUCCESS, "No policy applies");
        assertThat(shop.merge(number, cy)).isTrue();
        rest();
        host.webhooks().lose(true);
        assertThat(shop.merge(shop.open(bo, "topic", "main"), cy)).isFalse();
    }

    @Test
    void aForkThatTakesNoStatusStillGetsTheCommentAndLeavesNoOtherPipelineOpen() {
        govern(policy(Samples.ANY_CHANGE));
        long fork = shop.openFromFork(host.user("outsider"), "patch", Map.of("a", "x"));
        host.runInFork(shop, fork);
        soon().untilAsserted(() ->
                assertThat(shop.comments(fork)).singleElement().asString().contains("cannot be merged yet"));
        awaitHealth("belongs to a fork");

        host.branchAt(shop, bo, "twin", shop.head(fork));
        shop.runOnBranch("twin").finish(true, Map.of());
        long twin = shop.open(bo, "twin", "main");

        expect(shop, twin, PENDING, "1 approval");
        assertThat(shop.merge(twin, bo)).isFalse();
        assertThat(host.quickActions()).isEmpty();
    }

    @Test
    void aPipelineThatIsStartedByHandMakesNoFindingOld() {
        govern(policy(Samples.NEW_CRITICAL));
        long number = open("topic");
        FakeHost.Run run = shop.runOnMergeRequest(number);
        job(run).uploadOk(SHOP, shop.head(number), Samples.sast("New"), "category=scan");
        // No fault, since the run has uploaded that scan itself.
        host.declareWithoutPath(run, "sast");
        run.finish(true, Map.of());

        FakeHost.Run byHand = host.runByHand(shop, "main");
        job(byHand).uploadOk(SHOP, shop.tip("main"), Samples.sast("New"), "branch=main", "category=scan");
        byHand.finish(true, Map.of("sast", Samples.sast("New")));

        expect(number, PENDING, "1 new finding");
        assertThat(project("scanReports { nodes { baseline } }").findValuesAsString("baseline"))
                .containsExactly("false", "false", "false");
    }

    @Test
    void pollsOfMergeRequestsDoNotCrowdOutThoseOfMembers() {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        shop.approve(number, ana);
        open("other");
        expect(number, SUCCESS, "satisfied");
        host.leaveTeam("acme", "appsec", ana);

        // As when a round outlasts the interval: whenever one is read, the other has come due.
        host.server().interfere(request -> {
            tenant.inDatabase(tx -> tx.sql()
                    .execute(
                            "update host_merge_requests set poll_at = ?::timestamptz where poll_at > ?::timestamptz",
                            tx.now().toString(),
                            tx.now().toString()));
            return null;
        });
        work.pollWithoutWaiting();

        expect(shop, number, PENDING, "too few people");
        host.server().behave();
    }

    @Test
    void subgroupsAreMirroredAndFollowedAndAFilesIdsAreGitLabs() {
        String payments = host.subgroup("acme/platform/payments");
        host.subgroup("acme/sandbox");
        FakeHost.Repo ledger = host.repository("acme/platform/payments", "ledger", bo, cy);
        FakeHost.Repo exempt = host.repository("acme/platform/payments", "exempt", bo);
        govern(Samples.policy(
                "by ids",
                Samples.ANY_CHANGE,
                "group_approvers_ids: [%s], user_approvers_ids: [%s, 1]"
                        .formatted(host.groupId("acme/appsec"), bo.id()),
                "policy_scope: {groups: {including: [{id: %s}]}, projects: {excluding: [{id: %s}]}}"
                        .formatted(payments, exempt.id())));
        ledger.push(bo, "topic", Map.of("a", "x"));
        long number = ledger.open(cy, "topic", "main");
        rest();
        expect(ledger, number, PENDING, "1 approval from ana or bo");
        assertThat(governed()).containsExactlyInAnyOrder("acme/platform/payments/ledger", "acme/policies");
        assertThat(tenant.owner()
                        .query("{ group(fullPath: \"acme\") { approvalPolicies { nodes { unresolvedReferences } } } }")
                        .toString())
                .contains("no user with the host's id 1 ");

        host.moveSubgroup("acme/platform/payments", "acme/sandbox");
        poll();
        assertThat(governed()).containsExactlyInAnyOrder("acme/sandbox/payments/ledger", "acme/policies");

        host.transfer(ledger, "acme/platform");
        poll();
        assertThat(tenant.owner()
                        .query("{ project(fullPath: \"acme/platform/ledger\") { heldPolicies { count } } }")
                        .findValue("count")
                        .asInt())
                .isEqualTo(1);
        expect(ledger, number, PENDING, "1 approval");
        assertThat(tenant.owner()
                        .refusal(
                                "hostImport",
                                Map.of(
                                        "hostConnectionId",
                                        connection.at("/hostConnection/id").asString(),
                                        "namespace",
                                        "acme/sandbox")))
                .contains("overlaps acme");

        host.subgroup("parent");
        host.moveSubgroup("acme", "parent");
        poll();
        assertThat(connection("health { state } imports { nodes { namespace } }")
                        .toString())
                .contains("HEALTHY", "parent/acme");
    }

    @Test
    void theServerHookLetsOnlyAnApprovedMergeThrough(@TempDir Path folder) {
        govern(policy(Samples.ANY_CHANGE));
        long number = open("topic");
        expect(number, PENDING, "1 approval");
        String token = tenant.owner()
                .token(Map.of("permissions", List.of("CHECK_PUSH")))
                .token();
        ServerHook hook = new ServerHook(
                folder, token, connection.at("/hostConnection/id").asString(), shop.id(), cy.id());
        FakeGit git = host.git(shop);
        String tip = shop.tip("main");
        String merged = git.merge(tip, shop.head(number), "cy@example.com", /* squash= */ false);
        String squashed = git.merge(tip, shop.head(number), "cy@example.com", /* squash= */ true);
        // Another merge request's head, which has the approved one for a parent.
        String edited = git.commit(List.of(tip, shop.head(number)), "cy@example.com", Map.of("other", "x"));
        git.copyTo(folder, merged, squashed, edited);
        Function<String, String> moveTo = sha -> tip + " " + sha + " refs/heads/main";
        String merge = moveTo.apply(merged);

        assertThat(hook.run(merge, Map.of("GL_PROTOCOL", "ssh")).err())
                .startsWith("GL-HOOK-ERR: ")
                .contains("takes no direct push");
        assertThat(hook.run(merge, Map.of()).err())
                .as("an edit on GitLab's pages")
                .contains("takes no direct push");
        host.lock(shop, number);
        assertThat(hook.run(merge, Map.of()).err()).contains("1 approval from ana");

        host.unlock(shop, number);
        shop.approve(number, ana);
        host.lock(shop, number);
        assertThat(hook.run(merge, Map.of()).exit()).isZero();
        assertThat(hook.run(moveTo.apply(squashed), Map.of()).exit()).isZero();
        assertThat(hook.run(moveTo.apply(edited), Map.of()).err()).contains("is not a merge of " + shop.head(number));

        assertThat(hook.run(merge, Map.of("GL_REPOSITORY", "project-999999")).exit())
                .isEqualTo(1);
        assertThat(hook.run(merge, Map.of("GL_REPOSITORY", "project-999999", "GL_PROJECT_PATH", "acme-labs/other"))
                        .exit())
                .isZero();
        assertThat(hook.run(merge, Map.of("GL_PROTOCOL", "ssh", "GL_PROJECT_PATH", "moved/acme/shop"))
                        .err())
                .contains("takes no direct push");
        assertThat(hook.run(merge, Map.of("GL_REPOSITORY", "wiki-" + shop.id())).exit())
                .isZero();
    }

    private List<String> governed() {
        return tenant.owner()
                .query("{ group(fullPath: \"acme\") { gateCoverage { nodes { level project { fullPath } } } } }")
                .findValue("nodes")
                .valueStream()
                .filter(each -> !each.get("level").asString().equals("MISSING"))
                .map(each -> each.at("/project/fullPath").asString())
                .toList();
    }
}
