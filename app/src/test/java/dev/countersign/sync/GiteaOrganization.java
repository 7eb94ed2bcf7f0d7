package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.testing.Gitea;
import dev.countersign.testing.PreReceiveHook;
import dev.countersign.testing.Pull;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.JsonNode;

/**
 * An organization on a real Gitea, imported into a new tenant. It has the repositories shop and policies, developers
 * bo and cy, and ana in the team appsec.
 */
abstract class GiteaOrganization {
    protected static final String MAIN = "countersign: main";

    /** The least that docs/gitea.md asks for. */
    private static final String[] SCOPES = {"write:repository", "write:issue", "write:organization", "read:user"};

    protected Gitea gitea;
    protected Gitea.User bot;
    protected Gitea.User ana;
    protected Gitea.User bo;
    protected Gitea.User cy;
    protected String org;
    protected String appsecTeam;
    protected Repo shop;
    protected Repo policies;
    protected Tenant tenant;
    protected JsonNode connection;

    @BeforeEach
    void createTheOrganizationOnGitea() {
        gitea = Gitea.shared();
        Gitea.User botAccount = gitea.user("countersign");
        ana = gitea.user("ana");
        bo = gitea.user("bo");
        cy = gitea.user("cy");
        org = gitea.organization(botAccount, "acme");
        bot = gitea.withScopes(botAccount, SCOPES);
        gitea.team(org, "developers", "write", bo, cy);
        appsecTeam = gitea.team(org, "appsec", "read", ana);
        shop = gitea.repository(org, "shop");
        policies = gitea.repository(org, "policies");
        tenant = new Tenant();
    }

    protected void poll() {
        new HostWork(tenant).poll();
    }

    protected void awaitReadings() {
        new HostWork(tenant).awaitReadings();
    }

    /** Where Countersign finds Gitea. */
    protected URI address() {
        return gitea.url();
    }

    /** What it connects with. */
    protected String token() {
        return gitea.oauthToken(bot, SCOPES);
    }

    protected JsonNode project(String selection) {
        return tenant.owner()
                .query("{ project(fullPath: \"%s\") { %s } }".formatted(shop.fullName(), selection))
                .get("project");
    }

    /** The kind and the user of each, newest first. */
    protected List<String> bypasses() {
        return project("gateBypasses { nodes { kind user { username } } }")
                .findValue("nodes")
                .valueStream()
                .map(each -> each.get("kind").asString() + " "
                        + each.at("/user/username").asString(""))
                .toList();
    }

    protected String appsec() {
        return "group_approvers: [" + org + "/appsec]";
    }

    /** The policy, with the policy project left out of its scope so that changing it needs no scan. */
    protected String policy(String name, String rule) {
        return Samples.policy(
                name,
                rule,
                appsec(),
                "policy_scope: {projects: {excluding: [{full_path: " + policies.fullName() + "}]}}");
    }

    protected void importInto(Tenant into) {
        HostWork work = new HostWork(into);
        connection = work.connect(
                Map.of("kind", "GITEA", "name", "gitea", "baseUrl", address().toString(), "token", token()));
        work.importFrom(connection, Map.of("namespace", org));
    }

    /** Commits the policies, imports the organization and links them to it. Returns once shop is gated. */
    protected void govern(String... entries) {
        policies.commit(bo, "main", Tenant.POLICY_PATH, Samples.file(entries));
        importInto(tenant);
        tenant.link(org, policies.fullName());
        awaitGate(shop, "main");
        awaitGate(policies, "main");
        awaitReadings();
    }

    protected static void awaitGate(Repo repo, String rule) {
        soon().untilAsserted(() ->
                assertThat(String.valueOf(repo.protections().get(rule))).contains("countersign: "));
    }

    protected Pull open(String branch) {
        shop.commit(bo, branch, branch + ".txt", branch);
        return shop.open(bo, branch, "main");
    }

    protected void awaitStatus(String sha, String context, String state, String words) {
        awaitStatus(shop, sha, context, state, words);
    }

    protected static void awaitStatus(Repo repo, String sha, String context, String state, String words) {
        soon().untilAsserted(() -> {
            Repo.Status status = repo.statuses(sha).get(context);
            assertThat(status).isNotNull();
            assertThat(status.state()).isEqualTo(state);
            assertThat(status.description()).contains(words);
        });
    }

    protected static void awaitOneComment(Pull pull, String... words) {
        soon().untilAsserted(() -> assertThat(pull.comments())
                .singleElement()
                .satisfies(comment -> assertThat(comment.body()).contains(words)));
    }

    protected void mergeIntoPolicies(String branch, String content) {
        policies.commit(bo, branch, Tenant.POLICY_PATH, content);
        Pull pull = policies.open(bo, branch, "main");
        awaitStatus(policies, pull.head(), MAIN, "success", "");
        assertThat(pull.merge(cy)).isEqualTo(200);
    }

    /** A reading that was under way may put the rule back before the merge, and then it is deleted again. */
    protected void mergeWithTheRuleDeleted(Pull pull) {
        awaitReadings();
        Tenant.soon().untilAsserted(() -> {
            gitea.call(gitea.admin(), "DELETE", pull.repo().path() + "/branch_protections/main", null);
            assertThat(pull.merge(bo)).isEqualTo(200);
        });
    }

    /** As an administrator can, between two polls. */
    protected void forceIntoPolicies(String script) {
        awaitReadings();
        gitea.ok(gitea.admin(), "DELETE", policies.path() + "/branch_protections/main", null);
        policies.cloneAs(bo).sh(script + " && git commit -qam Change && git push -q origin main");
    }

    protected void asAdmin(String method, String below, Object body) {
        gitea.ok(gitea.admin(), method, shop.path() + below, body);
    }

    protected List<String> drifts() {
        return tenant.owner()
                .query("{ auditEvents(action: \"host.drift\") { nodes { details } } }")
                .findValuesAsString("kind");
    }

    protected List<String> holds() {
        return project("heldBranches { nodes { kind name } }")
                .findValue("nodes")
                .valueStream()
                .map(hold ->
                        hold.get("kind").asString() + " " + hold.get("name").asString())
                .toList();
    }

    protected Map<String, ?> accepting(String name) {
        return Map.of("projectPath", shop.fullName(), "name", name);
    }

    protected void installHook(Repo repo, URI server) throws IOException {
        PreReceiveHook.install(
                repo,
                server,
                tenant.owner(),
                connection.at("/hostConnection/id").asString());
    }
}
