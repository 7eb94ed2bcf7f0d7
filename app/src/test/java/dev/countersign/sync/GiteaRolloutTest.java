package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.cli.ci.CiProcess;
import dev.countersign.hosts.gitea.Relay;
import dev.countersign.testing.Api;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Run;
import dev.countersign.testing.Samples;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/** Starting softly and getting out again, on a real Gitea whose calls are noted on their way through a relay. */
class GiteaRolloutTest extends GiteaOrganization {
    private static final String OWN_FILE =
            "{policy: {approval: [review]}, approval_rules: [{name: review, requires: {count: 1, users: [%s]}}]}";
    private static final String POLICY_BOT = "policy-bot: main";

    private final List<String> writes = new CopyOnWriteArrayList<>();
    private StubServer relay;
    private HostWork work;

    @TempDir
    Path folder;

    @BeforeEach
    void startTheRelay() throws IOException {
        Relay passing = new Relay(gitea.url());
        relay = new StubServer(exchange -> {
            if (!exchange.getRequestMethod().equals("GET")) {
                writes.add(exchange.getRequestMethod() + " "
                        + exchange.getRequestURI().getPath());
            }
            passing.pass(exchange, exchange.getRequestBody().readAllBytes(), answer -> answer);
        });
        work = new HostWork(tenant);
    }

    @AfterEach
    void stopTheRelay() {
        tenant.delete();
        relay.close();
    }

    @Override
    protected URI address() {
        return relay.url();
    }

    @Test
    void observingWritesNothingButTheWebhookAndEnforcingBlocksTheSamePullRequest() {
        Repo site = gitea.repository(org, "site");
        site.commit(bo, "main", ".policy.yml", OWN_FILE.formatted(ana.login()));
        site.commit(bo, "topic", "topic.txt", "Unreviewed");
        site.open(bo, "topic", "main");
        observe(
                policy("gate", ANY_CHANGE)
                        + "    approval_settings: {prevent_pushing_and_force_pushing: true, block_branch_modification: true}\n");
        Pull pull = open("topic");
        Pull merged = open("other");
        awaitDecision(shop, merged, "PENDING");
        assertThat(merged.merge(bo)).isEqualTo(200);
        soon().untilAsserted(() -> assertThat(
                        project("observedMerges { nodes { iid reasons } }").toString())
                .contains("\"iid\":\"2\"", "gate"));
        poll();
        work.awaitRest();

        assertThat(writes).containsExactly("POST /api/v1/orgs/" + org + "/hooks");
        assertThat(tenant.read(shop.fullName(), pull.number(), "decision { status enforcedStatus }")
                        .toString())
                .contains("\"status\":\"PENDING\",\"enforcedStatus\":\"SKIPPED\"");
        assertThat(tenant.status(site.fullName(), 1)).isEqualTo("PENDING");
        assertThat(bypasses()).isEmpty();
        assertThat(project("gateCoverage { nodes { branches { nodes { reasons { code } } } } }")
                        .findValuesAsString("code"))
                .containsExactly("OBSERVED");

        tenant.owner().mutate("policyLinkEnforce", Map.of("fullPath", org, "targetPath", shop.fullName()));
        awaitGate(shop, "main");
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        assertThat(pull.merge(bo)).isEqualTo(405);
        work.awaitRest();
        assertThat(writes).noneMatch(call -> call.contains("/site/"));
    }

    @Test
    void aRepositoryThatIsCreatedLaterIsGatedUnlessThePatternsLeaveItOut() throws IOException {
        gitea.repository(org, "old-archive");
        policies.commit(bo, "main", Tenant.POLICY_PATH, Samples.file(policy("gate", ANY_CHANGE)));
        connect("ENFORCE");
        work.importFrom(connection, Map.of("namespace", org, "exclude", List.of("*-ARCHIVE")));
        tenant.link(org, policies.fullName());

        Repo leftOut = gitea.repository(org, "new-archive");
        Repo later = gitea.repository(org, "later");
        awaitGate(later, "main");
        later.commit(bo, "topic", "topic.txt", "Unreviewed");
        Pull pull = later.open(bo, "topic", "main");
        awaitStatus(later, pull.head(), MAIN, "pending", "gate");
        assertThat(pull.merge(bo)).isEqualTo(405);
        assertThat(tenant.owner()
                        .query("{ hostConnections { nodes { imports { nodes { total leftOut } } } } }")
                        .toString())
                .contains("\"total\":4,\"leftOut\":2");
        assertThat(leftOut.protections()).isEmpty();
        installHook(leftOut, TestServer.url());
        leftOut.commit(bo, "topic", "topic.txt", "Tells the hook to let everyone through.");

        gitea.ok(gitea.admin(), "PATCH", leftOut.path(), Map.of("name", "revived"));
        gitea.ok(
                gitea.admin(),
                "POST",
                later.path() + "/transfer",
                Map.of("new_owner", gitea.organization(gitea.admin(), "elsewhere")));
        poll();
        awaitGate(new Repo(gitea, leftOut.id(), org, "revived"), "main");
        soon().untilAsserted(() -> assertThat(tenant.owner()
                        .query("{ auditEvents(action: \"hook.learn\") { nodes { details } } }")
                        .findValuesAsString("breakGlass"))
                .containsExactly(""));
        assertThat(tenant.owner()
                        .query(
                                "{ group(fullPath: \"%s\") { coverageGaps(kind: [LEFT_NAMESPACE]) { nodes { projectPath } } } }"
                                        .formatted(org))
                        .findValuesAsString("projectPath"))
                .containsExactly(later.fullName());
    }

    @Test
    void afterAReleaseEachRepositoryIsProtectedAsBeforeTheImport() throws IOException {
        Repo wild = gitea.repository(org, "wild");
        wild.protect(
                "*",
                Map.of(
                        "enable_push",
                        true,
                        "required_approvals",
                        1,
                        "enable_status_check",
                        false,
                        "status_check_contexts",
                        List.of("dormant")));
        shop.branch(bo, "release/1");
        shop.protect(
                "main",
                Map.of(
                        "enable_push",
                        true,
                        "enable_push_whitelist",
                        true,
                        "push_whitelist_usernames",
                        List.of(cy.login()),
                        "enable_force_push",
                        true,
                        "enable_status_check",
                        true,
                        "status_check_contexts",
                        List.of("ci")));
        shop.protect("release/*", Map.of("enable_push", true));
        List<Repo> repos = List.of(shop, wild, policies);
        List<String> before = repos.stream().map(GiteaRolloutTest::protection).toList();
        govern(policy("gate", ANY_CHANGE) + "    approval_settings: {prevent_pushing_and_force_pushing: true}\n");
        awaitGate(wild, "main");
        installHook(shop, TestServer.url());
        Pull pull = open("topic");
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        asAdmin("PATCH", "/branch_protections/main", Map.of("enable_status_check", false));
        poll();
        work.awaitRest();
        assertThat(repos.stream().map(GiteaRolloutTest::protection)).doesNotContainAnyElementsOf(before);
        assertThat(tenant.owner().refusal("hostConnectionDelete", id())).contains("hostConnectionRelease");

        writes.clear();
        assertThat(run("release", "--host", address().toString()).output())
                .contains(
                        policies.fullName() + ": Delete the rule main, which we made.",
                        "stop requiring \"" + MAIN + "\"",
                        org + ": Remove our webhooks.",
                        "Nothing was changed");
        assertThat(writes).isEmpty();
        assertThat(run("release", "--host", address().toString(), "--yes")
                        .output()
                        .lines()
                        .filter(line -> line.startsWith("Left for you")))
                .containsExactly("Left for you in " + shop.fullName()
                        + ": Have a site administrator remove the pre-receive hook. Until then it allows everything.");

        assertThat(repos.stream().map(GiteaRolloutTest::protection)).containsExactlyElementsOf(before);
        assertThat(gitea.ok(gitea.admin(), "GET", "/orgs/" + org + "/hooks", null))
                .isEmpty();
        awaitStatus(pull.head(), MAIN, "success", "no longer gates");
        assertThat(tenant.read(shop.fullName(), pull.number(), "decision { stale }")
                        .findValue("stale")
                        .asBoolean())
                .isTrue();

        tenant.owner().mutate("hostConnectionResume", id());
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        awaitGate(wild, "main");
        work.awaitRest();
        assertThat(drifts()).containsExactly("STATUS_NOT_REQUIRED");
        release();
        assertThat(repos.stream().map(GiteaRolloutTest::protection)).containsExactlyElementsOf(before);
        assertThat(tenant.owner()
                        .mutate("hostConnectionDelete", id(), "warnings")
                        .get("warnings"))
                .singleElement()
                .asString()
                .contains("pre-receive hook");
        assertThat(project("mergeRequests(state: CLOSED) { count }")
                        .findValue("count")
                        .asInt())
                .isEqualTo(1);
        assertThat(shop.commit(bo, "after", "after.txt", "The hook is still there."))
                .isNotEmpty();
    }

    @Test
    void aReleaseKeepsWhatOthersHaveSetAndListsWhatItCannotTakeBack() {
        Repo frozen = gitea.repository(org, "frozen");
        policies.protect("main", Map.of("enable_push", true));
        govern(policy("gate", ANY_CHANGE));
        awaitGate(frozen, "main");
        asAdmin("PATCH", "/branch_protections/main", Map.of("required_approvals", 2));
        gitea.ok(gitea.admin(), "PATCH", policies.path() + "/branch_protections/main", Map.of("required_approvals", 3));
        gitea.ok(gitea.admin(), "PATCH", frozen.path(), Map.of("archived", true));
        Map<String, String> slug = Map.of("slug", tenant.slug());
        assertThat(Api.operator()
                        .mutate("organizationSuspend", slug, "warnings")
                        .toString())
                .contains("required in 3 repositories");
        assertThat(Api.operator().refusal("organizationDelete", slug)).contains("organizationRelease");

        JsonNode outcome = null;
        for (int release = 0; release < 2; release++) {
            Api.operator().mutate("organizationRelease", Map.of("slug", tenant.slug(), "confirm", true));
            outcome = soon().until(
                            () -> Api.operator().mutate("organizationRelease", slug, "finished leftovers"),
                            answer -> answer.get("finished").asBoolean());
        }

        assertThat(Api.texts(outcome.get("leftovers")))
                .containsExactly(
                        frozen.fullName() + ": The repository is archived, so its protection stays as we set it.",
                        frozen.fullName() + ": Delete the rule main, which we made.",
                        shop.fullName() + ": We made the rule main, and someone has changed it since, so it stays.");
        assertThat(protection(shop)).contains("\"required_approvals\":2").doesNotContain(MAIN);
        assertThat(protection(policies)).contains("\"required_approvals\":3").doesNotContain(MAIN);
        assertThat(Api.operator().refusal("organizationDelete", slug)).contains("force");
    }

    @Test
    void policyBotsCheckIsComparedThenSwappedForOursAndBack() {
        shop.commit(bo, "main", ".policy.yml", OWN_FILE.formatted(ana.login()));
        shop.protect("main", Map.of("enable_status_check", true, "status_check_contexts", List.of("ci", POLICY_BOT)));
        String before = protection(shop);
        Pull agreed = open("agreed");
        Pull disputed = open("disputed");
        shop.postStatus(cy, agreed.head(), POLICY_BOT, "pending");
        shop.postStatus(cy, disputed.head(), POLICY_BOT, "success");
        connect("OBSERVE");
        work.importFrom(connection, Map.of("namespace", org));
        work.awaitRest();
        assertThat(project("policyBotDisagreements { nodes { policyBotState mergeRequest { iid } } }")
                        .findValue("nodes")
                        .toString())
                .isEqualTo("[{\"policyBotState\":\"success\",\"mergeRequest\":{\"iid\":\"2\"}}]");

        assertThat(tenant.owner()
                        .mutate("policyBotSwitch", Map.of("fullPath", org), "count")
                        .get("count")
                        .asInt())
                .isEqualTo(1);
        awaitSwitch("SWITCHED");
        assertThat(Api.texts(shop.protections().get("main").get("status_check_contexts")))
                .containsExactlyInAnyOrder("ci", MAIN);
        shop.postStatus(cy, disputed.head(), "ci", "success");
        awaitStatus(disputed.head(), MAIN, "pending", "1 approval");
        assertThat(disputed.merge(bo)).isEqualTo(405);

        tenant.owner().mutate("policyBotSwitch", Map.of("fullPath", shop.fullName(), "undo", true));
        awaitSwitch("NONE");
        work.awaitRest();
        assertThat(protection(shop)).isEqualTo(before);
        assertThat(disputed.merge(bo)).isEqualTo(200);
    }

    @Test
    void aSwitchedRepositoryWhoseSharedFileIsDeletedStaysBlocked() {
        Repo shared = gitea.repository(org, ".github");
        shared.commit(bo, "main", "policy.yml", OWN_FILE.formatted(ana.login()));
        shop.protect("main", Map.of("enable_status_check", true, "status_check_contexts", List.of(POLICY_BOT)));
        Pull pull = open("topic");
        connect("OBSERVE");
        work.importFrom(connection, Map.of("namespace", org));
        poll();
        tenant.owner().mutate("policyBotSwitch", Map.of("fullPath", shop.fullName()));
        awaitSwitch("SWITCHED");

        shared.cloneAs(bo).sh("git rm -q policy.yml && git commit -qm Gone && git push -q origin main");
        awaitStatus(pull.head(), MAIN, "error", "switched from policy-bot");
        poll();
        assertThat(pull.merge(bo)).isEqualTo(405);
    }

    @Test
    void aBotIsExemptOnlyWhileItHasPushedEveryCommit() {
        Gitea.User renovate = gitea.user("renovate");
        gitea.team(org, "bots", "write", renovate);
        govern(policy("gate", ANY_CHANGE));
        shop.commit(renovate, "bump", "versions.txt", "2");
        Pull pull = shop.open(renovate, "bump", "main");
        awaitStatus(pull.head(), MAIN, "pending", "gate");

        tenant.owner().mutate("linkAccountsAssign", Map.of("fullPath", org, "exemptBots", List.of(renovate.login())));
        awaitStatus(pull.head(), MAIN, "success", "");

        String sneaked = shop.cloneAs(bo)
                .sh(
                        "git checkout -q bump && echo 3 > versions.txt && export GIT_AUTHOR_NAME=\"$(git log -1 --format=%an)\" GIT_AUTHOR_EMAIL=$(git log -1 --format=%ae)"
                                + " && GIT_COMMITTER_NAME=$GIT_AUTHOR_NAME GIT_COMMITTER_EMAIL=$GIT_AUTHOR_EMAIL git commit -qam Bump && git push -q origin bump 2>/dev/null && git rev-parse HEAD");
        awaitStatus(sneaked, MAIN, "pending", "gate");
        awaitStatus(shop.commit(renovate, "bump", "versions.txt", "4"), MAIN, "pending", "gate");
    }

    @Test
    void connectNamesWhatIsMissingFirstAndEndsWithAnObservedNamespace() {
        policies.commit(bo, "main", Tenant.POLICY_PATH, Samples.file(policy("gate", ANY_CHANGE)));
        shop.commit(bo, "main", ".policy.yml", OWN_FILE.formatted(ana.login()));
        gitea.repository(org, "sandbox");
        String[] command = {
            "connect",
            "--kind",
            "gitea",
            "--host",
            address() + "/",
            "--namespace",
            org,
            "--exclude",
            "sand*",
            "--policy-project",
            policies.fullName()
        };

        Run refused = run(
                Map.of(
                        "COUNTERSIGN_HOST_TOKEN",
                        gitea.withScopes(bot, "write:repository", "read:issue", "read:organization", "read:user")
                                .token()),
                command);
        assertThat(refused.exit()).isEqualTo(1);
        assertThat(refused.out()).contains("write:issue", "write:organization", "Nothing was changed");
        assertThat(tenant.changes()).noneMatch(action -> action.startsWith("host"));

        assertThat(run(Map.of("COUNTERSIGN_HOST_TOKEN", bot.token()), command).output())
                .contains("Imported 2 repositories into " + org + ", and left out 1.", "mode OBSERVE");
        Pull pull = open("topic");
        awaitDecision(shop, pull, "PENDING");
        work.awaitRest();
        assertThat(shop.protections()).isEmpty();
        assertThat(shop.statuses(pull.head())).isEmpty();
    }

    private void connect(String ownPolicyMode) {
        connection = work.connect(Map.of(
                "kind",
                "GITEA",
                "name",
                "gitea",
                "baseUrl",
                address().toString(),
                "token",
                token(),
                "settings",
                Map.of("ownPolicyMode", ownPolicyMode)));
    }

    private void observe(String policy) {
        policies.commit(bo, "main", Tenant.POLICY_PATH, Samples.file(policy));
        connect("OBSERVE");
        work.importFrom(connection, Map.of("namespace", org, "observeOnly", true));
        tenant.owner()
                .mutate(
                        "securityPolicyProjectAssign",
                        Map.of(
                                "fullPath",
                                org,
                                "securityPolicyProjectId",
                                tenant.projectId(policies.fullName()),
                                "mode",
                                "OBSERVE"));
        work.awaitRest();
    }

    private void release() {
        tenant.owner().mutate("hostConnectionRelease", Map.of("id", id().get("id"), "confirm", true));
        soon().until(() -> tenant.owner()
                .query("{ hostConnections { nodes { release { state } } } }")
                .toString()
                .contains("FINISHED"));
    }

    private Map<String, String> id() {
        return Map.of("id", connection.at("/hostConnection/id").asString());
    }

    private void awaitDecision(Repo repo, Pull pull, String status) {
        soon().untilAsserted(() ->
                assertThat(tenant.status(repo.fullName(), pull.number())).isEqualTo(status));
    }

    private void awaitSwitch(String state) {
        soon().untilAsserted(() -> assertThat(
                        project("policyBotSwitch").get("policyBotSwitch").asString())
                .isEqualTo(state));
    }

    private Run run(String... arguments) {
        return run(Map.of(), arguments);
    }

    private Run run(Map<String, String> variables, String... arguments) {
        Map<String, String> all = new HashMap<>(variables);
        all.putAll(Map.of(
                "COUNTERSIGN_URL",
                TestServer.url().toString(),
                "COUNTERSIGN_TOKEN",
                tenant.owner().token()));
        return Run.of(CiProcess.of(folder, all, arguments));
    }

    /** All that Gitea says of its rules, but for when they were last changed. */
    private static String protection(Repo repo) {
        Map<String, JsonNode> rules = new TreeMap<>(repo.protections());
        rules.values().forEach(rule -> ((ObjectNode) rule).remove("updated_at"));
        // Go writes a list that was never set as null.
        return repo.name() + rules.toString().replace(":null", ":[]");
    }
}
