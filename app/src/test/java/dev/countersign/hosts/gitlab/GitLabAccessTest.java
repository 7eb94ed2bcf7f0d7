package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLogin;
import dev.countersign.hosts.HostPeople;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The token, groups and people. */
class GitLabAccessTest {
    @RegisterExtension
    final Scene scene = new Scene();

    @Test
    void namesWhatTheTokenLacks() {
        assertFails(
                Reason.REFUSED,
                "scope api",
                () -> scene.as(scene.bot, "read_api").protect(scene.repository, "main"));
        assertFails(
                Reason.REFUSED,
                "Maintainer role",
                () -> scene.as(scene.writer, "api").protect(scene.repository, "main"));
        assertThat(scene.host.self().login()).isEqualTo("countersign");
        scene.site.tokens.clear();
        assertFails(Reason.UNAUTHENTICATED, "expired", scene.host::self);
    }

    @Test
    void waitsAsLongAsGitLabAsks() {
        scene.site.gatekeeper.callsLeft = 0;
        assertThatThrownBy(scene.host::self).isInstanceOfSatisfying(HostException.class, e -> {
            assertThat(e.reason()).isEqualTo(Reason.RATE_LIMITED);
            assertThat(e.retryAfter()).hasMinutes(1);
        });
    }

    @Test
    void refusesAGroupOfWhichItSeesAPart() {
        Account partial = scene.gitlab.user("partial");
        scene.gitlab.subgroup("acme/web");
        scene.gitlab.addMember("acme/web", partial, Role.MAINTAINER);
        GitHost host = scene.as(partial, "api");
        assertFails(Reason.REFUSED, "only a part", () -> host.people("acme"));
        assertFails(Reason.REFUSED, "only a part", () -> host.repositories("acme"));
        assertThat(host.people("acme/web").members())
                .extracting(HostAccount::login)
                .containsExactly("partial");
    }

    @Test
    void takesNoIdForAPath() {
        assertThat(scene.host.namespace(scene.gitlab.groupId("acme"))).isEmpty();
    }

    @Test
    void listsSubgroupsParentsFirstAndProjectsAtEveryDepthButNoneSharedIn() {
        String old = scene.gitlab.subgroup("acme/old");
        String young = scene.gitlab.subgroup("acme/young");
        scene.gitlab.moveSubgroup("acme/old", "acme/young");
        scene.gitlab.addMember("acme/young/old", scene.writer, Role.OWNER);
        FakeRepo empty = (FakeRepo) scene.gitlab.repository("acme/young/old", "empty");
        empty.project().branches.clear();
        scene.gitlab.namespace("other", scene.owner);
        ((FakeRepo) scene.gitlab.repository("other", "shared"))
                .project()
                .sharedWith
                .add(scene.gitlab.group("acme"));

        var writer = List.of(new HostAccount(scene.writer.id(), "writer", "writer"));
        assertThat(scene.host.people("acme").subgroups())
                .containsExactly(
                        new HostPeople.Subgroup(young, scene.gitlab.groupId("acme"), "young", List.of(), List.of()),
                        new HostPeople.Subgroup(old, young, "old", writer, writer));
        assertThat(scene.host.repositories("acme"))
                .containsExactly(
                        scene.repository,
                        new HostRepository(empty.id(), old, "acme/young/old", "empty", "main", false));
    }

    @Test
    void readsEveryPageOfMembersAndLeavesOutThoseWithoutARoleInForce() {
        IntStream.range(0, 205).forEach(i -> scene.gitlab.addMember("acme", scene.gitlab.user("user" + i), Role.GUEST));
        scene.site.blocked.add(scene.gitlab.user("user0"));
        scene.gitlab.addMember("acme", scene.gitlab.user("user1"), Role.MINIMAL_ACCESS);
        scene.gitlab
                .group("acme")
                .expiries
                .putAll(Map.of(scene.gitlab.user("user2"), "2020-01-01", scene.gitlab.user("user3"), "2999-01-01"));
        assertThat(scene.host.people("acme").members())
                .extracting(HostAccount::login)
                .hasSize(206)
                .contains("user3", "user204")
                .doesNotContain("user0", "user1", "user2");
    }

    @Test
    void accessIncludesInheritedRoles() {
        scene.gitlab.team("acme", "appsec", scene.gitlab.user("reader"));
        scene.gitlab.addMember("acme", scene.gitlab.user("planner"), Role.PLANNER);
        assertThat(scene.host.access(scene.repository).accounts().entrySet())
                .map(entry -> entry.getKey().login() + " " + entry.getValue())
                .containsExactlyInAnyOrder(
                        "owner OWNER", "countersign MAINTAIN", "writer WRITE", "reviewer WRITE", "reader READ");
    }

    @Test
    void aLoginProvesTheAccountOnce() {
        HostLogin login = scene.adapter.login(
                scene.server.url(),
                FakeIdentity.CLIENT_ID,
                FakeIdentity.CLIENT_SECRET,
                scene.server.url().resolve("/callback"));
        String verifier = "v".repeat(43);
        URI start = login.start("state", verifier);
        assertThat(start).hasParameter("scope", "read_user");
        String code = scene.site.identity.consent(scene.writer, start);
        assertThat(login.finish(code, verifier).id()).isEqualTo(scene.writer.id());
        assertFails(Reason.REFUSED, "Start the login again", () -> login.finish(code, verifier));
    }
}
