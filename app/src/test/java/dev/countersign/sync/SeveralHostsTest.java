package dev.countersign.sync;

import static dev.countersign.hosts.HostStatus.State.PENDING;
import static dev.countersign.hosts.HostStatus.State.SUCCESS;
import static dev.countersign.testing.Tenant.soon;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.github.FakeGitHub;
import dev.countersign.hosts.gitlab.FakeGitLab;
import dev.countersign.testing.Api;
import dev.countersign.testing.Manual;
import dev.countersign.testing.Samples;
import dev.countersign.testing.Tenant;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeServer;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

/** GitHub and GitLab each have acme/shop, and accounts ana, bo and dee. Both are imported under corp, as the manual says. */
class SeveralHostsTest {
    private final Tenant tenant = new Tenant();
    private final HostWork work = new HostWork(tenant);
    private final Side github = new Side(new FakeGitHub());
    private final Side gitlab = new Side(new FakeGitLab());

    private final class Side {
        final FakeHost host;
        final FakeHost.Account ana;
        final FakeHost.Account bo;
        final FakeHost.Account dee;
        final FakeHost.Repo shop;
        final String connection;

        Side(FakeHost host) {
            this.host = host;
            ana = host.user("ana");
            bo = host.user("bo");
            dee = host.user("dee");
            host.namespace("acme", host.user("boss"));
            host.team("acme", "appsec", ana, dee);
            shop = host.repository("acme", "shop", bo);
            connection =
                    work.connect(host.connection()).at("/hostConnection/id").asString();
        }

        long open() {
            shop.push(bo, "topic", Map.of("a", "x"));
            return shop.open(bo, "topic", "main");
        }

        void link(String login, String username) {
            tenant.owner()
                    .mutate(
                            "hostAccountsLink",
                            Map.of(
                                    "hostConnectionId",
                                    connection,
                                    "links",
                                    List.of(Map.of("login", login, "username", username))));
        }
    }

    @BeforeEach
    void governBothWithOnePolicy() throws IOException {
        JsonNode imported = Api.data(tenant.owner()
                .graphql(Map.of(
                        "query",
                        Manual.examples("hosts.md", "graphql").get(0),
                        "variables",
                        Map.of("github", github.connection, "gitlab", gitlab.connection))));
        assertThat(imported.findValues("errors")).hasSize(3).allMatch(JsonNode::isEmpty);
        work.awaitRest();
        tenant.group("corp/appsec");
        tenant.member("anna", "corp/appsec", "guest");
        tenant.member("deirdre", "corp/appsec", "guest");
        github.link("ana", "anna");
        gitlab.link("ana", "anna");
        github.link("dee", "deirdre");
        tenant.project("corp/policies");
        tenant.writePolicy(
                "corp/policies",
                Samples.file(Samples.policy("gate", Samples.ANY_CHANGE, "group_approvers: [corp/appsec]")));
        tenant.link("corp", "corp/policies");
        work.awaitRest();
    }

    @AfterEach
    void stopTheHosts() {
        tenant.delete();
        for (Side side : List.of(github, gitlab)) {
            side.host.close();
            side.host.server().assertSound();
        }
    }

    @Test
    void onePolicyAndOneGroupOfApproversGovernBothAndNothingIsMergedByName() {
        long onGitHub = github.open();
        long onGitLab = gitlab.open();
        FakeOrganization.expect(github.shop, onGitHub, PENDING, "1 approval from anna or deirdre");
        FakeOrganization.expect(gitlab.shop, onGitLab, PENDING, "1 approval from anna or deirdre");

        // Only the dee on GitHub is known to be deirdre.
        gitlab.shop.approve(onGitLab, gitlab.dee);
        github.shop.approve(onGitHub, github.dee);
        FakeOrganization.expect(github.shop, onGitHub, SUCCESS, "satisfied");
        work.rest(gitlab.host);
        assertThat(gitlab.shop.merge(onGitLab, gitlab.bo)).isFalse();

        gitlab.shop.approve(onGitLab, gitlab.ana);
        FakeOrganization.expect(gitlab.shop, onGitLab, SUCCESS, "satisfied");
        assertThat(github.shop.merge(onGitHub, github.bo)).isTrue();
        assertThat(gitlab.shop.merge(onGitLab, gitlab.bo)).isTrue();

        assertThat(Stream.of("corp/github/shop", "corp/gitlab/shop")
                        .map(path -> tenant.read(path, 1, "author { username }")
                                .findValue("username")
                                .asString()))
                .containsExactlyInAnyOrder("bo", "bo-2");
        github.host.namespace("gitlab", github.bo);
        assertThat(tenant.owner()
                        .refusal(
                                "hostImport",
                                Map.of(
                                        "hostConnectionId",
                                        github.connection,
                                        "namespace",
                                        "gitlab",
                                        "parentPath",
                                        "corp")))
                .contains("corp/gitlab is taken");
    }

    @Test
    void aHostThatHangsDelaysNoOther() throws IOException {
        CountDownLatch hanging = new CountDownLatch(3);
        CompletableFuture<FakeServer.Response> never = new CompletableFuture<>();
        long onGitLab = gitlab.open();
        FakeOrganization.expect(gitlab.shop, onGitLab, PENDING, "1 approval");
        work.rest(gitlab.host);
        gitlab.host.server().interfere(request -> {
            hanging.countDown();
            return never.join();
        });
        work.pollWithoutWaiting();
        soon().until(() -> hanging.getCount() == 0);
        gitlab.shop.approve(onGitLab, gitlab.ana);

        long onGitHub = github.open();
        github.shop.approve(onGitHub, github.ana);
        FakeOrganization.expect(github.shop, onGitHub, SUCCESS, "satisfied");

        assertThat(tenant.owner()
                        .query(Manual.examples("hosts.md", "graphql").get(1))
                        .findValuesAsString("state"))
                .as("none of its calls has timed out yet")
                .containsExactly("HEALTHY", "HEALTHY");
        never.complete(null);
        FakeOrganization.expect(gitlab.shop, onGitLab, SUCCESS, "satisfied");
    }
}
