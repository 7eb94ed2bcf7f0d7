package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostProtection;
import dev.countersign.hosts.HostStatus;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GitLabProtectionsTest {
    private static final int NO_ONE = 0;
    private static final int DEVELOPERS = 30;
    private static final int MAINTAINERS = 40;

    @RegisterExtension
    final Scene scene = new Scene();

    @Test
    void aRuleIsAsOpenAsTheMostPermissiveThatMatches() {
        rule("main", NO_ONE, MAINTAINERS, /* force= */ false);
        rule("ma*", DEVELOPERS, DEVELOPERS, /* force= */ true);
        rule("*n", NO_ONE, DEVELOPERS, /* force= */ false);
        rule("release/*", MAINTAINERS, MAINTAINERS, /* force= */ false);
        assertThat(scene.host.protections(scene.repository))
                .extracting("name", "pushes", "allowForcePush")
                .containsExactly(
                        tuple("main", HostProtection.Pushes.ANY_WRITER, true),
                        tuple("ma*", HostProtection.Pushes.ANY_WRITER, true),
                        tuple("*n", HostProtection.Pushes.ANY_WRITER, true),
                        tuple("release/*", HostProtection.Pushes.SOME, false));
    }

    @Test
    void protectingLoosensNoMergeAndLeavesWildcardsAlone() {
        rule("*", MAINTAINERS, MAINTAINERS, /* force= */ false);
        rule("ma*", NO_ONE, NO_ONE, /* force= */ false);
        assertThat(scene.host.branch(scene.repository, "main").orElseThrow().rule())
                .isEqualTo("ma*");
        scene.host.protect(scene.repository, "main");
        assertThat(scene.host.branch(scene.repository, "main").orElseThrow().rule())
                .isEqualTo("main");
        assertThat(rules()).containsExactly("* 40 40", "ma* 0 0", "main 0 40");
    }

    @Test
    void restrictingTightensWildcardsTooAndNeverUncoversTheBranch() {
        rule("main", MAINTAINERS, MAINTAINERS, /* force= */ true);
        rule("other", DEVELOPERS, DEVELOPERS, /* force= */ false);
        List<Boolean> open = new CopyOnWriteArrayList<>();
        scene.server.interfere(request -> {
            open.add(scene.site.get(() -> scene.project.mayMerge(scene.writer, "main")));
            return null;
        });
        scene.host.restrictPushes(scene.repository, "main", Set.of("writer"));
        assertThat(open).containsOnly(false);
        rule("m*", DEVELOPERS, DEVELOPERS, /* force= */ false);
        scene.host.restrictPushes(scene.repository, "main", Set.of());
        assertThat(rules()).containsExactly("other 30 30", "main 0 40", "m* 0 30");
        assertThat(scene.project.rules).noneMatch(FakeRule::force);
    }

    @Test
    void aRuleThatCannotBePutBackLeavesItsBranchClosedUntilTheNextRound() {
        rule("main", DEVELOPERS, MAINTAINERS, /* force= */ false);
        scene.server.interfere(request -> request.method().equals("POST")
                        && request.json().path("name").asString().equals("main")
                ? Response.empty(502)
                : null);
        assertFails(
                Reason.UNAVAILABLE,
                "'main**' protects",
                () -> scene.host.restrictPushes(scene.repository, "main", Set.of()));
        assertThat(scene.project.mayMerge(scene.owner, "main")).isFalse();
        assertThat(scene.host.branch(scene.repository, "main").orElseThrow().rule())
                .isNull();
        scene.server.behave();
        scene.host.protect(scene.repository, "main");
        assertThat(rules()).containsExactly("main 0 40");
    }

    @Test
    void aRuleThatMayNotBeDeletedGetsNoLastingCover() {
        rule("main", DEVELOPERS, MAINTAINERS, /* force= */ false);
        scene.server.interfere(request ->
                request.method().equals("DELETE") && request.path().endsWith("/main") ? Response.empty(403) : null);
        assertFails(Reason.REFUSED, "403", () -> scene.host.restrictPushes(scene.repository, "main", Set.of()));
        assertThat(rules()).containsExactly("main 30 40");
    }

    @Test
    void narrowingChangesOnlyWhatWasAsked() {
        rule("main", MAINTAINERS, MAINTAINERS, /* force= */ true);
        assertThat(scene.callsOf(() -> scene.host.narrowPushes(scene.repository, "main", true, true)))
                .containsExactly("GET", "PATCH");
        assertThat(rules()).containsExactly("main 40 40");
        assertThat(scene.project.rules).noneMatch(FakeRule::force);
    }

    @Test
    void onAPaidTierNamedPushersAreReadAndRemovedInPlace() {
        var kept = object("id", 1, "access_level", 40, "user_id", Long.valueOf(scene.writer.id()));
        var rule = object(
                "id",
                1,
                "name",
                "main",
                "allow_force_push",
                false,
                "push_access_levels",
                List.of(kept, object("id", 2, "access_level", 40, "deploy_key_id", 7)));
        List<String> patches = new CopyOnWriteArrayList<>();
        scene.server.interfere(request -> {
            if (request.method().equals("PATCH")) {
                patches.add(request.json()
                        .path("allowed_to_push")
                        .findValuesAsString("id")
                        .toString());
                rule.put("push_access_levels", List.of(kept));
                return ok(rule);
            }
            return request.path().endsWith("/protected_branches") ? ok(List.of(rule)) : null;
        });
        assertThat(scene.host.protections(scene.repository).get(0).pushes()).isEqualTo(HostProtection.Pushes.SOME);
        assertThat(scene.callsOf(() -> scene.host.restrictPushes(scene.repository, "main", Set.of("writer"))))
                .doesNotContain("DELETE");
        assertThat(patches).containsExactly("[2]");
        assertThat(scene.host.protections(scene.repository))
                .extracting("pushes", "pushers")
                .containsExactly(tuple(HostProtection.Pushes.NOBODY, Set.of("writer")));
    }

    @Test
    void aGroupsRuleIsRefusedWithTheRemedy() {
        scene.project.rules.add(
                new FakeRule(1, "*", DEVELOPERS, DEVELOPERS, /* force= */ false, /* inherited= */ true));
        scene.host.protect(scene.repository, "main");
        assertFails(
                Reason.REFUSED,
                "top-level group's Settings",
                () -> scene.host.restrictPushes(scene.repository, "main", Set.of()));
    }

    @Test
    void isNotGatedWhileASkippedPipelineWillDo() {
        scene.host.protect(scene.repository, "main");
        scene.project.pipelinesMustSucceed = true;
        scene.project.skippedWillDo = true;
        assertThat(scene.host.protections(scene.repository))
                .extracting("gated", "statusFor")
                .containsExactly(tuple(false, null));
        scene.host.requireStatus(scene.repository, "main");
        assertThat(scene.host.protections(scene.repository))
                .extracting("gated", "statusFor")
                .containsExactly(tuple(true, "main"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "a file", "a pipeline", "a status"})
    void releasesTheGateOnlyWithoutASignOfOtherCi(String sign) {
        scene.host.requireStatus(scene.repository, "main");
        HostMergeRequest request = scene.read(scene.open());
        scene.post(request, HostStatus.State.SUCCESS, "");
        switch (sign) {
            case "a file" -> scene.repo.push(scene.writer, "main", Map.of(".gitlab-ci.yml", "{}"));
            case "a pipeline" -> scene.repo.runOnBranch("main");
            case "a status" ->
                scene.host.postStatus(
                        scene.repository,
                        request.headSha(),
                        null,
                        new HostStatus("jenkins", HostStatus.State.SUCCESS, ""));
            default -> {}
        }
        scene.host.releaseStatus(scene.repository, "main");
        assertThat(scene.gitlab.pipelinesMustSucceed(scene.repo)).isEqualTo(!sign.equals("none"));
        assertThat(scene.callsOf(() -> scene.host.releaseStatus(scene.repository, "main")))
                .containsOnly("GET");
    }

    private void rule(String name, int push, int merge, boolean force) {
        scene.project.rules.add(new FakeRule(scene.site.nextId(), name, push, merge, force, /* inherited= */ false));
    }

    private List<String> rules() {
        return scene.project.rules.stream()
                .map(rule -> rule.name() + " " + rule.push() + " " + rule.merge())
                .toList();
    }
}
