package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.testing.fake.FakeHost;
import dev.countersign.testing.fake.FakeHost.Account;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class GitLabStatusesTest {
    @RegisterExtension
    final Scene scene = new Scene();

    private final long number = scene.open();

    @Test
    void aNewDescriptionIsShownAndThePipelineIsNeverGreenInBetween() {
        FakeRun run = scene.repo.runOnBranch("work");
        run.finish(true, Map.of());
        HostMergeRequest request = scene.read(number);
        scene.post(request, HostStatus.State.PENDING, "Two approvals");
        List<String> seen = new CopyOnWriteArrayList<>();
        scene.server.interfere(call -> {
            seen.add(scene.site.get(run.pipeline()::status));
            return null;
        });
        scene.post(request, HostStatus.State.PENDING, "One approval");
        assertThat(seen).hasSize(3).doesNotContain("success");
        assertThat(scene.repo.status(number))
                .contains(new FakeHost.Status("countersign: *", HostStatus.State.PENDING, "One approval"));
    }

    @Test
    void aForksOwnPassDoesNotOpenTheMergeRequestThatSharesItsPipeline() {
        Account outsider = scene.gitlab.user("outsider");
        long forked = scene.repo.openFromFork(outsider, "fix", Map.of("f", "x"));
        FakeRepo fork = new FakeRepo(scene.site, scene.project.request(forked).source);
        fork.project().members.put(scene.bot, FakeGitLab.Role.MAINTAINER);
        HostRepository forkRepository = scene.host.repository(fork.id()).orElseThrow();
        long inside = fork.open(outsider, "fix", "main");
        fork.runOnBranch("fix").finish(true, Map.of());
        scene.host.requireStatus(scene.repository, "main");
        HostMergeRequest upstream = scene.read(forked);
        HostPipeline shared = upstream.pipeline();
        assertThat(scene.host.mergeRequest(forkRepository, inside).orElseThrow().pipeline())
                .isEqualTo(shared);

        scene.post(upstream, HostStatus.State.FAILURE, "Blocked");
        assertThat(scene.repo.status(forked).orElseThrow().context())
                .isEqualTo("countersign: * (project " + scene.repo.id() + ")");
        scene.host.postStatus(
                forkRepository,
                upstream.headSha(),
                shared,
                new HostStatus("countersign: *", HostStatus.State.SUCCESS, "No policy"));

        assertThat(scene.repo.merge(forked, scene.owner)).isFalse();
        assertThat(scene.host.status(scene.repository, upstream.headSha(), shared, "countersign: *"))
                .contains(new HostStatus.Posted(HostStatus.State.FAILURE, "Blocked", scene.bot.id()));
        assertThat(scene.host.status(forkRepository, upstream.headSha(), shared, "countersign: *"))
                .contains(new HostStatus.Posted(HostStatus.State.SUCCESS, "No policy", scene.bot.id()));
        scene.post(upstream, HostStatus.State.SUCCESS, "");
        assertThat(scene.repo.merge(forked, scene.owner)).isTrue();
    }

    @Test
    void triesAgainAfterAConflictAndThenSaysToTryLater() {
        HostMergeRequest request = scene.read(number);
        scene.site.statusConflicts = 1;
        scene.post(request, HostStatus.State.SUCCESS, "");
        assertThat(scene.repo.status(number)).isPresent();
        scene.site.statusConflicts = 9;
        assertFails(Reason.UNAVAILABLE, "409", () -> scene.post(request, HostStatus.State.FAILURE, ""));
    }

    @ParameterizedTest
    @EnumSource(HostStatus.State.class)
    void everyStateReadsBackAsShown(HostStatus.State state) {
        HostStatus status = new HostStatus("countersign: *", state, "é".repeat(300));
        scene.post(scene.read(number), state, status.description());
        HostStatus shown = scene.host.asShown(status);
        assertThat(ours()).contains(new HostStatus.Posted(shown.state(), shown.description(), scene.bot.id()));
    }

    @Test
    void aNewPipelineLacksOurStatusAndMergesUntilWePostThere() {
        scene.host.requireStatus(scene.repository, "main");
        scene.post(scene.read(number), HostStatus.State.FAILURE, "");
        FakeRun run = scene.repo.runOnMergeRequest(number);
        run.finish(true, Map.of());
        assertThat(run.pipeline().status()).isEqualTo("success");
        assertThat(ours()).isEmpty();
        scene.post(scene.read(number), HostStatus.State.FAILURE, "");
        assertThat(scene.repo.merge(number, scene.owner)).isFalse();
        assertThat(scene.read(number).statuses()).isEqualTo(Map.of("scan", "success"));
    }

    @Test
    void followsAMergedResultOnlyWhileItIsOfTheHead() {
        FakeRun run = scene.repo.runOnMergedResult(number);
        assertThat(scene.read(number).pipeline())
                .isEqualTo(
                        new HostPipeline(run.id(), scene.repo.id(), run.pipeline().sha, "refs/merge-requests/1/merge"));
        scene.post(scene.read(number), HostStatus.State.SUCCESS, "");
        assertThat(scene.repo.status(number)).isPresent();
        String head = scene.push("a", "y");
        assertThat(scene.read(number).pipeline()).isEqualTo(new HostPipeline(null, scene.repo.id(), head, "work"));
    }

    @Test
    void showsWhoeverHidOurStatus() {
        scene.post(scene.read(number), HostStatus.State.FAILURE, "");
        HostMergeRequest request = scene.read(number);
        scene.as(scene.writer, "api")
                .postStatus(
                        scene.repository,
                        request.headSha(),
                        request.pipeline(),
                        new HostStatus("countersign: *", HostStatus.State.SUCCESS, ""));
        assertThat(ours()).contains(new HostStatus.Posted(HostStatus.State.SUCCESS, "", scene.writer.id()));
        scene.project.request(number).headPipeline.add(FakeJob.Kind.BUILD, "countersign: *", "failed").allowFailure =
                true;
        assertThat(ours().orElseThrow().state()).isEqualTo(HostStatus.State.SUCCESS);
    }

    @Test
    void saysWhatToDoAboutAForksPipelineAndTrustsNoneOfItsStatuses() {
        long forked = scene.repo.openFromFork(scene.gitlab.user("outsider"), "fix", Map.of("f", "x"));
        scene.repo.runInFork(forked).finish(true, Map.of());
        assertThat(scene.read(forked).statuses()).isEmpty();
        assertFails(
                Reason.REFUSED,
                "run its pipeline in acme/app",
                () -> scene.post(scene.read(forked), HostStatus.State.FAILURE, ""));
        scene.repo.runOnMergeRequest(forked);
        scene.post(scene.read(forked), HostStatus.State.FAILURE, "");
        assertThat(scene.repo.status(forked).orElseThrow().state()).isEqualTo(HostStatus.State.FAILURE);
    }

    private Optional<HostStatus.Posted> ours() {
        HostMergeRequest request = scene.read(number);
        return scene.host.status(scene.repository, request.headSha(), request.pipeline(), "countersign: *");
    }
}
