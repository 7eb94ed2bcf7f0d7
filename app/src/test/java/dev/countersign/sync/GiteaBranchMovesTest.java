package dev.countersign.sync;

import static dev.countersign.testing.Samples.ANY_CHANGE;
import static dev.countersign.testing.Samples.policy;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.connections.HostClients;
import dev.countersign.connections.HostConnection;
import dev.countersign.connections.HostConnections;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostRepository;
import dev.countersign.organizations.Namespaces;
import dev.countersign.organizations.PageAddresses;
import dev.countersign.organizations.Project;
import dev.countersign.platform.Actor;
import dev.countersign.platform.Ids;
import dev.countersign.platform.Transactions;
import dev.countersign.platform.Tx;
import dev.countersign.testing.Repo;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.TestServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Renaming, deleting and creating branches on a real Gitea, none of which its pre-receive hook is asked about. */
class GiteaBranchMovesTest extends GiteaOrganization {
    private static final String LOCKED = "    approval_settings: {block_branch_modification: true}\n";
    private static final String ON_RELEASES = "{type: any_merge_request, branches: ['release/*'], commits: any}";

    private void rename(Repo repo, String branch, String name) {
        gitea.ok(gitea.admin(), "PATCH", repo.path() + "/branches/" + branch, Map.of("name", name));
    }

    private void deleteWithItsRule(Repo repo, String branch) {
        awaitReadings();
        gitea.ok(gitea.admin(), "DELETE", repo.path() + "/branch_protections/" + branch.replace("/", "%2F"), null);
        gitea.ok(gitea.admin(), "DELETE", repo.path() + "/branches/" + branch, null);
    }

    private void makeDefault(Repo repo, String branch) {
        gitea.ok(gitea.admin(), "PATCH", repo.path(), Map.of("default_branch", branch));
    }

    private String defaultOf(Repo repo) {
        return gitea.ok(gitea.admin(), "GET", repo.path(), null)
                .get("default_branch")
                .asString();
    }

    private List<String> policyNames() {
        return project("approvalPolicies(relationship: INHERITED) { nodes { name } }")
                .findValuesAsString("name");
    }

    private void governWithAnEmptyFileOnAnotherBranch() {
        govern(policy("gate", ANY_CHANGE));
        policies.commit(bo, "other", Tenant.POLICY_PATH, "approval_policy: []\n");
        poll();
    }

    @Test
    void twoRenamesDoNotSwapAPolicyProjectsFile() {
        governWithAnEmptyFileOnAnotherBranch();

        rename(policies, "main", "was");
        rename(policies, "other", "main");
        makeDefault(policies, "main");
        poll();

        assertThat(defaultOf(policies)).isEqualTo("was");
        assertThat(policyNames()).containsExactly("gate");
    }

    @Test
    void aFileThatCameAroundTheHookWaitsForAnOwnerWhereItIsLinked() throws IOException {
        govern(policy("gate", ANY_CHANGE));
        installHook(policies, TestServer.url());
        policies.commit(bo, "other", Tenant.POLICY_PATH, "approval_policy: []\n");
        poll();

        makeDefault(policies, "other");
        deleteWithItsRule(policies, "main");
        rename(policies, "other", "main");
        poll();
        poll();

        assertThat(policyNames()).containsExactly("gate");
        Map<String, ?> input = Map.of("projectPath", policies.fullName(), "name", "main");
        assertThat(tenant.member("di", policies.fullName(), "owner").refusal("heldBranchAccept", input))
                .contains("Ask an owner of " + org);
        tenant.owner().mutate("heldBranchAccept", input);
        poll();
        assertThat(policyNames()).isEmpty();
    }

    @Test
    void aLockedBranchIsRenamedBackAndMadeAgain() {
        govern(policy("gate", ANY_CHANGE) + LOCKED);
        shop.commit(bo, "other", "other.txt", "Unreviewed");
        String tip = shop.head("main");

        rename(shop, "main", "trunk");
        poll();
        assertThat(defaultOf(shop)).isEqualTo("main");
        assertThat(shop.protections()).containsOnlyKeys("main");

        makeDefault(shop, "other");
        deleteWithItsRule(shop, "main");
        poll();
        assertThat(defaultOf(shop)).isEqualTo("main");
        assertThat(shop.head("main")).isEqualTo(tip);
        assertThat(shop.protections().get("main").toString()).contains(MAIN);
        assertThat(bypasses()).containsExactly("DELETE ");
        assertThat(drifts()).contains("BRANCH_RENAMED", "BRANCH_DELETED");
    }

    @Test
    void aBranchThatIsRenamedOutFromUnderAWildcardIsHeld() {
        shop.commit(bo, "release/1", "release.txt", "Released");
        shop.protect("release/*", Map.of());
        govern(policy("gate", ANY_CHANGE));

        asAdmin("DELETE", "/branch_protections/release%2F*", null);
        rename(shop, "release/1", "old");
        poll();

        assertThat(holds()).contains("RENAMED old");
        assertThat(shop.protections().get("old").get("enable_push").asBoolean()).isFalse();
    }

    @Test
    void aDeletedBranchTakesItsRuleAlongAndLeavesAnOldCopyAlone() {
        shop.branch(bo, "release/1");
        shop.branch(bo, "my-work");
        govern(policy("gate", ON_RELEASES));

        deleteWithItsRule(shop, "release/1");
        poll();
        poll();

        assertThat(shop.protections()).containsOnlyKeys("main");
        assertThat(holds()).isEmpty();
        assertThat(bypasses()).containsExactly("DELETE ");
    }

    @Test
    void aDeletionThatWasAcceptedIsNoBypass() {
        shop.branch(bo, "stable");
        shop.protect("stable", Map.of());
        govern(policy("gate", ANY_CHANGE));
        asAdmin("DELETE", "/branch_protections/stable", null);
        poll();
        tenant.owner().mutate("heldBranchAccept", accepting("stable"));
        poll();

        deleteWithItsRule(shop, "stable");
        poll();

        assertThat(shop.protections()).containsOnlyKeys("main");
        assertThat(bypasses()).isEmpty();
    }

    @Test
    void aNewCoveredBranchIsRecordedOnlyIfItBringsCommitsOfItsOwn() {
        govern(policy("gate", ANY_CHANGE), policy("releases", ON_RELEASES));
        shop.commit(bo, "mine", "mine.txt", "Unreviewed");
        shop.branch(bo, "release/1");
        poll();
        assertThat(bypasses()).isEmpty();

        rename(shop, "mine", "release/2");
        poll();
        assertThat(project("gateBypasses { nodes { branch } }").findValuesAsString("branch"))
                .containsExactly("release/2");
    }

    @Test
    void aRenameInTheMiddleOfARoundIsNotLost() {
        govern(policy("gate", "{type: any_merge_request, branches: [main], commits: any}"));
        poll();
        Project project = tenant.inDatabase(
                tx -> (Project) Namespaces.find(tx, shop.fullName()).orElseThrow());
        HostConnection host = tenant.inDatabase(tx -> HostConnections.get(
                tx,
                Ids.parse(
                        HostConnection.TYPE, connection.at("/hostConnection/id").asString())));
        HostSession session = new HostSession(
                TestServer.bean(Transactions.class),
                Actor.system(tenant.inDatabase(Tx::organizationId)),
                host,
                TestServer.bean(HostClients.class).open(host),
                TestServer.bean(PageAddresses.class),
                Duration.ofHours(1));
        HostRepository repository = session.repository(project.key()).orElseThrow();
        List<HostBranch> before = session.host().branches(repository);

        rename(shop, "main", "trunk");
        assertThat(TestServer.bean(BranchGates.class)
                        .enforce(session, project, repository, before, new Troubles())
                        .waiting())
                .isTrue();
        poll();

        assertThat(holds()).containsExactly("RENAMED trunk");
    }
}
