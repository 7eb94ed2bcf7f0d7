package dev.countersign.sync;

import static dev.countersign.db.Tables.HOST_CONNECTIONS;
import static dev.countersign.db.Tables.PUBLICATIONS;
import static dev.countersign.db.Tables.WEBHOOK_DELIVERIES;
import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static dev.countersign.testing.Tenant.soon;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Api;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.net.URI;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jooq.impl.DSL;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class GiteaImportTest extends GiteaOrganization {
    @Test
    void anImportMirrorsTheOrganizationAndChangesNoRepository() {
        shop.protect("release/*", Map.of());
        gitea.team(org, "shop", "admin", cy);
        Pull pull = open("topic");
        tenant.user(bo.login());

        importInto(tenant);

        JsonNode group = tenant.owner().query("""
                { group(fullPath: "%s") { subgroups { nodes { path } } projects { nodes { path connected } } } }""".formatted(org)).get("group");
        assertThat(Api.each(group.at("/projects/nodes"), "/path")).containsExactlyInAnyOrder("shop", "policies");
        assertThat(Api.each(group.at("/subgroups/nodes"), "/path"))
                .containsExactlyInAnyOrder("Owners", "developers", "appsec", "shop-2");
        JsonNode project = tenant.owner().query("""
                { project(fullPath: "%s") { branchRules { nodes { name mirrored } }
                  members(includeInherited: false) { nodes { role user { username } } }
                  mergeRequests { nodes { iid headSha author { username } decision { status } } } } }""".formatted(shop.fullName())).get("project");
        assertThat(project.at("/branchRules/nodes").toString())
                .isEqualTo("[{\"name\":\"release/*\",\"mirrored\":true}]");
        assertThat(project.at("/members/nodes")
                        .valueStream()
                        .map(member -> member.at("/user/username").asString() + " "
                                + member.get("role").asString()))
                .as("a user of the same name is not taken for the host's")
                .containsExactlyInAnyOrder(
                        bot.login() + " owner",
                        cy.login() + " maintainer",
                        bo.login() + "-2 developer",
                        ana.login() + " reporter");
        assertThat(project.at("/mergeRequests/nodes/0/headSha").asString()).isEqualTo(pull.head());
        assertThat(project.at("/mergeRequests/nodes/0/decision/status").asString())
                .isEqualTo("SKIPPED");
        assertThat(shop.protections()).containsOnlyKeys("release/*");
        assertThat(shop.statuses(pull.head())).isEmpty();

        Api owner = tenant.owner();
        assertThat(owner.refusal("accessTokenCreate", Map.of("username", ana.login(), "name", "x")))
                .startsWith("NOT_ALLOWED");
        assertThat(owner.refusal(
                        "mergeRequestApprove", Map.of("projectPath", shop.fullName(), "iid", "1", "sha", pull.head())))
                .contains("connected");
        assertThat(owner.refusal("mergeRequestUpsert", Tenant.mergeRequest(shop.fullName(), 1, "root", "c1")))
                .contains("connected");
        assertThat(owner.refusal(
                        "policyFileUpdate",
                        Map.of(
                                "projectPath",
                                policies.fullName(),
                                "path",
                                Tenant.POLICY_PATH,
                                "content",
                                Samples.file())))
                .contains("connected");
        assertThat(owner.refusal("projectDelete", Map.of("fullPath", shop.fullName())))
                .contains("still on its Git host");
        assertThat(tenant.<String>inDatabase(
                        tx -> tx.sql().fetch(HOST_CONNECTIONS).formatJSON()))
                .doesNotContain(bot.token(), connection.get("webhookSecret").asString());
    }

    @Test
    void whatIsOpenAlreadyAndWhatIsCreatedLaterAreBothGated() {
        Pull earlier = open("topic");
        shop.branch(bo, "stable");
        shop.commit(bo, "main", Tenant.POLICY_PATH + "/not-a-file", "A folder where a policy file would be.");
        govern(
                policy("gate", ANY_CHANGE),
                policy("named", "{type: any_merge_request, branches: [stable, '*'], commits: any}"));

        awaitStatus(earlier.head(), MAIN, "pending", "gate");
        awaitGate(shop, "stable");
        assertThat(shop.protections()).containsOnlyKeys("main", "stable");
        awaitGate(gitea.repository(org, "newcomer"), "main");
    }

    @Test
    void aTransferredRepositoryGetsThePoliciesOfItsNewPlaceAndKeepsThoseOfItsOld() {
        govern(policy("gate", ANY_CHANGE));
        String sandbox = gitea.organization(bot, "sandbox");
        Repo proto = gitea.repository(sandbox, "proto");
        Api owner = tenant.owner();
        owner.mutate(
                "hostImport",
                Map.of("hostConnectionId", connection.at("/hostConnection/id").asString(), "namespace", sandbox));
        soon().until(() -> !tenant.projectId(sandbox + "/proto").isEmpty());
        Pull pull = open("topic");
        String head = pull.head();
        awaitStatus(head, MAIN, "pending", "gate");

        gitea.ok(gitea.admin(), "POST", proto.path() + "/transfer", Map.of("new_owner", org));
        gitea.ok(gitea.admin(), "POST", shop.path() + "/transfer", Map.of("new_owner", sandbox));
        poll();

        awaitGate(new Repo(gitea, proto.id(), org, "proto"), "main");
        String held =
                "{ project(fullPath: \"" + sandbox + "/shop\") { heldPolicies { nodes { policyName linkedAt } } } }";
        soon().untilAsserted(() ->
                assertThat(owner.query(held).findValuesAsString("policyName")).containsExactly("gate"));
        assertThat(tenant.status(sandbox + "/shop", pull.number())).isEqualTo("PENDING");

        Map<String, ?> release = Map.of("projectPath", sandbox + "/shop");
        assertThat(tenant.member("di", sandbox, "owner").refusal("heldPoliciesRelease", release))
                .contains("Ask an owner of " + org);
        owner.mutate("heldPoliciesRelease", release);
        assertThat(tenant.status(sandbox + "/shop", pull.number())).isEqualTo("SKIPPED");
    }

    @Test
    void aRepositoryOrTeamThatIsMadeAnewTakesItsPredecessorsPlace() {
        govern(Samples.policy(
                "gate",
                ANY_CHANGE,
                appsec(),
                "policy_scope: {projects: {including: [{full_path: " + shop.fullName() + "}]}}"));
        String before = tenant.projectId(shop.fullName());

        gitea.ok(gitea.admin(), "DELETE", "/teams/" + appsecTeam, null);
        gitea.team(org, "appsec", "read", cy);
        gitea.ok(gitea.admin(), "DELETE", shop.path(), null);
        shop = gitea.repository(org, "shop");
        awaitGate(shop, "main");

        awaitStatus(open("topic").head(), MAIN, "pending", "1 approval from " + cy.login());
        assertThat(tenant.projectId(org + "/shop-deleted")).isEqualTo(before);
    }

    @Test
    void aSecondTenantOnTheSameGiteaOrganizationLeavesTheFirstsGateAlone() {
        govern(policy("gate", ANY_CHANGE));
        Tenant other = new Tenant();
        importInto(other);
        Pull pull = open("topic");

        soon().until(() -> other.read(shop.fullName(), pull.number(), "id").isObject());
        assertThat(other.status(shop.fullName(), pull.number())).isEqualTo("SKIPPED");
        awaitStatus(pull.head(), MAIN, "pending", "gate");
        assertThat(other.<Integer>inDatabase(tx -> tx.sql().fetchCount(PUBLICATIONS)))
                .isZero();
        assertThat(tenant.owner()
                        .isDenied(
                                "hostImport",
                                Map.of(
                                        "hostConnectionId",
                                        connection.at("/hostConnection/id").asString(),
                                        "namespace",
                                        org)))
                .isTrue();
    }

    @Test
    void aWrongTokenNamespaceOrPathIsRefusedInWords() {
        Api owner = tenant.owner();
        Map<String, Object> input =
                new HashMap<>(Map.of("kind", "GITEA", "name", "gitea", "baseUrl", gitea.url() + "/", "token", "wrong"));
        assertThat(owner.refusal("hostConnectionCreate", input))
                .startsWith("HOST_ERROR")
                .contains("token");

        input.put(
                "token", gitea.withScopes(bo, "read:user", "read:organization").token());
        String id = owner.mutate("hostConnectionCreate", input, "hostConnection { id }")
                .findValue("id")
                .asString();
        assertThat(owner.refusal("hostConnectionCreate", input)).startsWith("ALREADY_EXISTS");
        assertThat(owner.refusal("hostImport", Map.of("hostConnectionId", id, "namespace", "nowhere")))
                .contains("no organization or group \"nowhere\"");
        tenant.group(org);
        assertThat(owner.refusal("hostImport", Map.of("hostConnectionId", id, "namespace", org)))
                .contains(org + " is taken");

        owner.mutate(
                "hostImport", Map.of("hostConnectionId", id, "namespace", org, "parentPath", org, "path", "gitea"));
        String health = "{ hostConnections { nodes { errors imports { nodes { state groupPath done total } } } } }";
        soon().untilAsserted(() -> assertThat(owner.query(health).toString()).contains("FAILED", "write:organization"));

        owner.mutate("hostConnectionUpdate", Map.of("id", id, "token", bot.token()));
        soon().untilAsserted(() -> assertThat(
                        owner.query(health).at("/hostConnections/nodes/0").toString())
                .isEqualTo("{\"errors\":[],\"imports\":{\"nodes\":[{\"state\":\"FINISHED\",\"groupPath\":\"" + org
                        + "/gitea\",\"done\":3,\"total\":3}]}}"));
        assertThat(owner.refusal("hostConnectionDelete", Map.of("id", id))).startsWith("CONFLICT");
    }

    @Test
    void onlyASignedWellFormedDeliveryIsStoredAndNoFactIsTakenFromIt() throws Exception {
        Pull pull = open("topic");
        importInto(tenant);
        String secret = connection.get("webhookSecret").asString();
        String lie = """
                {"action": "closed", "number": %d, "pull_request": {"number": %1$d, "title": "Forged", "state": "closed"},
                 "repository": {"id": %s, "owner": {"id": 1}}, "sender": {"id": 1}}""".formatted(pull.number(), shop.id());
        List<String> audit = tenant.audit();

        Api.Response unsigned = deliver("d1", lie, "another secret");
        Api.Response malformed = deliver("d2", "{\"action\": ", secret);
        assertThat(unsigned.status()).isEqualTo(401);
        assertThat(unsigned.error()).contains("signature");
        assertThat(malformed.status()).isEqualTo(400);
        assertThat(malformed.error()).contains("JSON");
        assertThat(new Api(TestServer.url(), null)
                        .post("/webhooks/" + UUID.randomUUID(), new byte[0])
                        .status())
                .isEqualTo(404);
        assertThat(stored("d1", "d2")).isZero();

        assertThat(deliver("d3", lie, secret).status()).isEqualTo(202);
        assertThat(stored("d3")).isEqualTo(1);
        assertThat(deliver("d3", lie, secret).status()).isEqualTo(202);
        assertThat(stored("d3")).isEqualTo(1);
        assertThat(tenant.decided(shop.fullName(), pull.number()).get("title").asString())
                .isNotEqualTo("Forged");
        assertThat(tenant.audit()).isEqualTo(audit);
    }

    private int stored(String... ids) {
        return tenant.inDatabase(tx -> tx.sql().fetchCount(WEBHOOK_DELIVERIES, WEBHOOK_DELIVERIES.EXTERNAL_ID.in(ids)));
    }

    private Api.Response deliver(String id, String body, String secret) throws Exception {
        Mac mac = Mac.getInstance("HmacSHA256");
        mac.init(new SecretKeySpec(secret.getBytes(UTF_8), "HmacSHA256"));
        return new Api(URI.create(connection.at("/hostConnection/webhookUrl").asString()), null)
                .post(
                        "",
                        body.getBytes(UTF_8),
                        "Content-Type",
                        "application/json",
                        "X-Gitea-Delivery",
                        id,
                        "X-Gitea-Event",
                        "pull_request",
                        "X-Gitea-Event-Type",
                        "pull_request",
                        "X-Gitea-Signature",
                        HexFormat.of().formatHex(mac.doFinal(body.getBytes(UTF_8))));
    }

    /** A personal one, as the manual has it. */
    @Override
    protected String token() {
        return bot.token();
    }

    @Test
    void aRepositoryThatIsMadeAnewIsGatedAlsoIfWeSeeItBeforeItsPredecessorsEnd() {
        govern(Samples.policy(
                "gate",
                ANY_CHANGE,
                appsec(),
                "policy_scope: {projects: {including: [{full_path: " + shop.fullName() + "}]}}"));
        String hooks = "/orgs/" + org + "/hooks";
        gitea.ok(gitea.admin(), "GET", hooks, null)
                .forEach(hook -> gitea.ok(gitea.admin(), "DELETE", hooks + "/" + hook.get("id"), null));
        gitea.ok(gitea.admin(), "DELETE", shop.path(), null);
        shop = gitea.repository(org, "shop");

        tenant.inDatabase(tx -> Backlog.NAMESPACES_TO_READ.want(tx, DSL.noCondition()));

        awaitGate(shop, "main");
    }
}
