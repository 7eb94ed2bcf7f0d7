package dev.countersign.sync;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostStatus;
import dev.countersign.testing.Api;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.JsonNode;

/**
 * The namespace acme on a fake host, with the repositories shop and policies, developers bo and cy, and ana in the team
 * appsec. Each test has a new host and a new tenant.
 */
abstract class FakeOrganization<H extends FakeHost> {
    protected static final String SHOP = "acme/shop";
    protected static final String STRICT = "approval_settings: {remove_approvals_with_new_commit: true}";

    protected H host;
    protected FakeHost.Account ana;
    protected FakeHost.Account bo;
    protected FakeHost.Account cy;
    protected FakeHost.Repo shop;
    protected FakeHost.Repo policies;
    protected Tenant tenant;
    protected HostWork work;
    protected JsonNode connection;

    protected abstract H newHost();

    @BeforeEach
    void createTheNamespace() {
        host = newHost();
        ana = host.user("ana");
        bo = host.user("bo");
        cy = host.user("cy");
        host.namespace("acme", host.user("boss"));
        host.team("acme", "appsec", ana);
        shop = host.repository("acme", "shop", bo, cy);
        policies = host.repository("acme", "policies", bo);
        tenant = new Tenant();
        work = new HostWork(tenant);
    }

    @AfterEach
    void stopTheHost() {
        // First, or its workers would go on calling a port that another test may get.
        tenant.delete();
        host.close();
        host.server().assertSound();
    }

    protected static String policy(String rule, String... more) {
        return Samples.policy("gate", rule, "group_approvers: [acme/appsec]", more);
    }

    /** Commits the policies, imports the namespace and links them to it. */
    protected void govern(String... entries) {
        assertThat(policies.push(bo, "main", Map.of(Tenant.POLICY_PATH, Samples.file(entries))))
                .isPresent();
        connection = work.connect(host.connection());
        work.importFrom(connection, Map.of("namespace", "acme"));
        tenant.link("acme", "acme/policies");
        rest();
    }

    protected void rest() {
        work.rest(host);
    }

    protected void poll() {
        work.poll();
        rest();
    }

    protected long open(String branch) {
        assertThat(shop.push(bo, branch, Map.of(branch + ".txt", branch))).isPresent();
        return shop.open(bo, branch, "main");
    }

    protected void expect(long number, HostStatus.State state, String words) {
        rest();
        expect(shop, number, state, words);
    }

    static void expect(FakeHost.Repo repo, long number, HostStatus.State state, String words) {
        soon().untilAsserted(() -> assertThat(repo.status(number)).hasValueSatisfying(status -> {
            assertThat(status.description()).contains(words);
            assertThat(status.state()).isEqualTo(state);
        }));
    }

    protected JsonNode project(String selection) {
        return tenant.owner()
                .query("{ project(fullPath: \"%s\") { %s } }".formatted(SHOP, selection))
                .get("project");
    }

    protected JsonNode connection(String selection) {
        return tenant.owner()
                .query("{ hostConnections { nodes { " + selection + " } } }")
                .at("/hostConnections/nodes/0");
    }

    protected void awaitHealth(String state) {
        soon().untilAsserted(() ->
                assertThat(connection("health { state message }").toString()).contains(state));
    }

    /** A client with the OIDC token of one of the run's jobs. */
    protected Api job(FakeHost.Run run) {
        return new Api(
                TestServer.url(),
                run.token(connection.at("/hostConnection/ciAudience").asString(), TestServer.now()));
    }

    protected List<FakeServer.Exchange> calls() {
        return host.server().exchanges();
    }
}
