package dev.countersign.hosts.gitea;

import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.hosts.rest.Transport;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.Clone;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.Gitea.User;
import dev.countersign.testing.Repo;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import tools.jackson.databind.JsonNode;

/** What is particular to Gitea in connecting, telling who pushed, and leaving. On a real one. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class GiteaRolloutTest {
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    private Gitea gitea;
    private User owner;
    private User bot;
    private User person;
    private String organization;
    private GitHost host;
    private Repo repo;
    private HostRepository repository;

    @BeforeEach
    void connect() {
        if (host == null) {
            gitea = Gitea.shared();
            owner = gitea.user("owner");
            bot = gitea.user("Bot");
            person = gitea.user("person");
            organization = gitea.organization(owner, "acme");
            gitea.team(organization, "developers", "write", bot, person);
            host = as(owner, gitea.url());
        }
    }

    @AfterAll
    void close() {
        http.close();
    }

    @Test
    void namesEachScopeAndTheRoleThatATokenLacks() {
        User reader = gitea.withScopes(owner, "read:repository", "read:issue", "read:organization");

        assertThat(as(reader, gitea.url()).missingRights(organization))
                .map(sentence -> sentence.replaceFirst(".* scope (\\S+),.*", "$1"))
                .containsExactly("read:user", "write:organization", "write:repository", "write:issue");
        assertThat(as(person, gitea.url()).missingRights(organization))
                .singleElement()
                .asString()
                .contains("Owners team");
    }

    @Test
    void removesOnlyTheWebhookToOurAddress() {
        String quiet = gitea.organization(owner, "quiet");
        URI ours = gitea.url().resolve("/ours");
        URI theirs = gitea.url().resolve("/theirs");
        Stream.of(ours, theirs).forEach(address -> host.installWebhook(quiet, address, "secret"));

        host.removeWebhook(quiet, ours);
        host.removeWebhook(quiet, ours);

        assertThat(gitea.ok(owner, "GET", "/orgs/" + quiet + "/hooks", null).findValuesAsString("url"))
                .containsExactly(theirs.toString());
    }

    @Test
    void theSwitchForChecksFollowsWhatStaysInTheList() {
        newRepository();
        repo.protect("every", Map.of("enable_status_check", true));
        repo.protect("main", Map.of("enable_status_check", true, "status_check_contexts", List.of("ci", "ours")));
        var before = host.gateSettings(repository, "main");

        host.requireStatus(repository, "every");
        host.releaseStatus(repository, "every");
        host.setGateSettings(repository, "rule every", before.get("rule every"));
        assertThat(host.gateSettings(repository, "main")).isEqualTo(before);

        assertThat(checksAfterAsking(/* on= */ false, "ci", "dormant")).isEqualTo("true [\"ci\"]");
        assertThat(checksAfterAsking(/* on= */ true)).isEqualTo("false []");
    }

    @Test
    void followsPushesByGitThroughAForcePush() {
        newRepository();
        repo.branch(person, "work");
        Clone clone = repo.cloneAs(bot);
        // The two share no commit: Gitea ends a new branch's list at one that another has when it gets round to
        // looking.
        clone.sh("""
                git checkout -q -b long
                for i in 1 2 3 4 5 6 7 8 9 10 11; do echo $i > b; git add b; git commit -qm $i; done
                git checkout -q work
                for i in 1 2; do echo $i > a; git add a; git commit -qm $i; done
                git push -q origin work long
                git commit -q --amend -m amended; git push -qf origin work""");

        // Someone else made "work", but with nothing of their own. "long" began with more commits than Gitea shows.
        for (String branch : List.of("work", "long")) {
            long number = open(branch).number();
            soon().untilAsserted(() -> assertThat(host.mergeRequest(repository, number)
                            .flatMap(request -> host.solePusher(repository, request)))
                    .as(() -> branch + " by the feed "
                            + gitea.ok(owner, "GET", repo.path() + "/activities/feeds?limit=50", null)
                                    .findValuesAsString("content"))
                    .contains(bot.id()));
        }
    }

    @Test
    void aBranchThatWasRenamedOrStartedFromAnothersWorkHasNoSolePusher() {
        newRepository();
        repo.commit(person, "theirs", "a", "x");
        gitea.ok(bot, "POST", repo.path() + "/branches", Map.of("new_branch_name", "based", "old_ref_name", "theirs"));
        repo.commit(bot, "based", "b", "x");
        gitea.ok(bot, "PATCH", repo.path() + "/branches/theirs", Map.of("name", "renamed"));
        repo.commit(bot, "renamed", "c", "x");
        repo.commit(bot, "own", "d", "x");
        HostMergeRequest own = open("own");
        soon().until(() -> host.solePusher(repository, own).isPresent());

        assertThat(host.solePusher(repository, open("based"))).isEmpty();
        assertThat(host.solePusher(repository, open("renamed"))).isEmpty();
    }

    @Test
    void keepsTheBypassListOfANewerVersion() throws IOException {
        newRepository();
        repo.protect("main", Map.of());
        var disguise = new BypassDisguise(gitea.url());
        disguise.fields
                .put("enable_bypass_allowlist", true)
                .withArrayProperty("bypass_allowlist_teams")
                .add("developers");
        HostAccount account = ContractOnGitea.account(bot);
        try (StubServer server = new StubServer(disguise)) {
            GitHost newer = as(owner, server.url());
            var before = newer.gateSettings(repository, "main");
            assertThat(newer.protections(repository).get(0).bypassers()).containsExactly("team:developers");

            newer.setBypass(repository, "main", List.of(account));
            assertThat(newer.protections(repository).get(0).bypassers()).containsExactly(newer.bypassKey(account));
            newer.setBypass(repository, "main", List.of());
            assertThat(newer.protections(repository).get(0).bypassers()).isEmpty();

            newer.setGateSettings(repository, "rule main", before.get("rule main"));
            assertThat(newer.gateSettings(repository, "main")).isEqualTo(before);
        }
    }

    private String checksAfterAsking(boolean on, String... contexts) {
        Map<String, String> settings =
                new HashMap<>(host.gateSettings(repository, "main").get("rule main"));
        settings.keySet().removeIf(key -> key.startsWith(HostProtection.CHECK));
        Stream.of(contexts).forEach(context -> settings.put(HostProtection.CHECK + context, FlatSettings.PRESENT));
        settings.put("enable_status_check", Boolean.toString(on));
        host.setGateSettings(repository, "rule main", settings);
        JsonNode rule = repo.protections().get("main");
        return rule.path("enable_status_check") + " " + rule.path("status_check_contexts");
    }

    private HostMergeRequest open(String branch) {
        return host.mergeRequest(repository, repo.open(bot, branch, "main").number())
                .orElseThrow();
    }

    private void newRepository() {
        repo = gitea.repository(organization, "r" + UUID.randomUUID());
        repository = host.repository(repo.id()).orElseThrow();
    }

    private GitHost as(User user, URI url) {
        return new GiteaAdapter(new Transport(http), Dialect.GITEA).connect(HostEndpoint.of(url, user.token(), null));
    }
}
