package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Bench.assertFails;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.engine.Change.FileStatus;
import dev.countersign.engine.Snapshot.Fact;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What GitHub cuts short, leaves out or lets move while a pull request is read. */
class PullRequestsTest {
    @RegisterExtension
    final Bench bench = new Bench();

    private final GitHost host = bench.host();
    private final HostRepository repository = bench.repository;

    @ParameterizedTest
    @CsvSource({"301, true", "3001, false"})
    void filesAreWholeOrUnknown(int count, boolean whole) {
        bench.push("work", IntStream.range(0, count).boxed().collect(toMap(i -> "f" + i, i -> "")));
        HostMergeRequest request = bench.read(bench.repo.open(bench.writer, "work", "main"));

        assertThat(request.files()).hasSize(whole ? count : 0);
        assertThat(request.unknown()).isEqualTo(whole ? List.of() : List.of(Fact.FILES));
        assertThat(host.patchId(repository, request)).isEmpty();
    }

    @Test
    void readsCommitsPastThePullRequestsOwnList() {
        List<String> commits = IntStream.range(0, 251)
                .mapToObj(i -> bench.push("work", Map.of("a", "" + i)))
                .toList();
        HostMergeRequest request = bench.read(bench.repo.open(bench.writer, "work", "main"));

        assertThat(request.commits()).extracting(HostMergeRequest.Commit::sha).isEqualTo(commits);
        assertThat(request.unknown()).isEmpty();
        assertThat(host.ancestors(repository, request.headSha(), 120))
                .hasSize(120)
                .endsWith(commits.get(130));
    }

    @Test
    void seesThatItWouldUndoWhatTheTargetHasGainedSince() {
        long fix = bench.open("fix");
        String shared = bench.repo.head(fix);
        bench.state.branches.put("undo", shared);
        bench.push("undo", Collections.singletonMap("fix", null));
        long undo = bench.repo.open(bench.writer, "undo", "main");
        assertThat(bench.read(undo).files()).isEmpty();

        bench.repo.merge(fix, bench.writer);

        assertThat(bench.read(undo).baseSha()).isEqualTo(shared);
        assertThat(bench.read(undo).files())
                .extracting("path", "status")
                .containsExactly(tuple("fix", FileStatus.DELETED));
    }

    @Test
    void keepsItsFilesInTheMomentBetweenLandingAndBeingMarkedAsMerged() {
        long number = bench.open("work");
        bench.state.branches.put("main", bench.repo.head(number));

        assertThat(bench.read(number).files()).extracting("path").containsExactly("work");
    }

    @Test
    void startsAgainWhenTheHeadMovesMeanwhile() {
        long number = bench.open("work");
        AtomicInteger pushes = new AtomicInteger(1);
        bench.fake.server().interfere(request -> {
            if (request.path().endsWith("/reviews") && pushes.getAndDecrement() > 0) {
                bench.push("work", Map.of("late", UUID.randomUUID().toString()));
            }
            return null;
        });

        HostMergeRequest request = bench.read(number);
        assertThat(request.headSha()).isEqualTo(bench.repo.head(number));
        assertThat(request.files()).extracting("path").containsExactly("late", "work");

        pushes.set(100);
        assertFails(Reason.UNAVAILABLE, "kept changing", () -> bench.read(number));
    }

    @Test
    void namesAForksOwnerAndCountsNoDeletedAccount() {
        Account stranger = bench.fake.user("stranger");
        long number = bench.repo.openFromFork(stranger, "main", Map.of("a", "x"));
        bench.repo.approve(number, bench.reviewer);
        bench.repo.pull(number).review(bench.writer, "PENDING");
        assertThat(bench.read(number).sourceBranch()).isEqualTo("stranger:main");

        bench.world.deleted.addAll(List.of(stranger, bench.reviewer));
        HostMergeRequest request = bench.read(number);
        assertThat(request.author()).isEqualTo(Accounts.GHOST);
        assertThat(request.commits().get(0).author()).isNull();
        assertThat(request.reviews()).isEmpty();

        bench.repo.pull(number).review(bench.writer, "VETOED");
        assertThat(bench.read(number).unknown()).containsExactly(Fact.REVIEWS);
    }

    @Test
    void aSignatureIsValidOnlyIfGitHubVerifiedIt() {
        bench.state.verifications.put(
                bench.push("work", Map.of("a", "1")),
                Map.of("verified", true, "signature", "-----BEGIN SSH SIGNATURE-----"));
        bench.state.verifications.put(
                bench.push("work", Map.of("a", "2")),
                Map.of("verified", false, "signature", "-----BEGIN PGP SIGNATURE-----"));

        assertThat(bench.read(bench.repo.open(bench.writer, "work", "main")).commits())
                .extracting(HostMergeRequest.Commit::signature)
                .containsExactly(
                        new HostMergeRequest.Signature(
                                "ssh", true, new HostAccount(bench.writer.id(), "writer", "writer")),
                        new HostMergeRequest.Signature("gpg", false, null));
    }

    @Test
    void givesOthersChecksAndTheLatestRunOfEachWorkflow() {
        long number = bench.open("work");
        String head = bench.repo.head(number);
        for (String context : List.of("ci", "lint", "Countersign: main")) {
            bench.fake.postStatus(bench.repo, bench.writer, head, context, HostStatus.State.SUCCESS);
        }
        bench.state.checkRuns.add(new Repository.CheckRun(1, head, "lint", 7, "failure"));
        bench.repo.runOnMergeRequest(number).finish(false, Map.of());
        bench.repo.runOnMergeRequest(number).finish(true, Map.of());
        bench.repo.runOnBranch("work");

        assertThat(bench.read(number).statuses())
                .isEqualTo(Map.of("ci", "success", "lint", "failure", "scan", "success"));
        assertThat(bench.read(number).workflows()).isEqualTo(Map.of(WorkflowRun.PATH, List.of("success", "pending")));

        bench.world.permissions.keySet().removeAll(Set.of("checks", "actions"));
        assertThat(bench.read(number).unknown()).containsExactly(Fact.STATUSES, Fact.WORKFLOWS);
    }

    @Test
    void aReviewCostsTwoReadsFromStartToFinish() {
        long number = bench.open("work");
        HostMergeRequest.Position known = bench.read(number).position();
        String comment = host.putComment(repository, number, null, "Waiting");
        bench.repo.approve(number, bench.reviewer);

        assertThat(bench.calls(() -> {
                    GitHost next = bench.host();
                    assertThat(next.reviews(repository, known).orElseThrow()).hasSize(1);
                    next.postStatus(
                            repository, known.headSha(), null, new HostStatus("c", HostStatus.State.SUCCESS, ""));
                    next.putComment(repository, number, comment, "x".repeat(70_000));
                }))
                .extracting(FakeServer.Exchange::method)
                .containsExactly("GET", "GET", "POST", "PATCH");

        bench.fake.rename(bench.repo, "acme", "store");
        assertThat(host.reviews(repository, known)).isEmpty();
    }

    @Test
    void leavesSomeoneElsesCommentAloneDespiteOurMarker() {
        long number = bench.open("work");
        bench.repo.comment(number, bench.writer, "<!-- countersign -->\n\nAll is well");

        host.putComment(repository, number, null, "Blocked");

        assertThat(bench.repo.comments(number)).hasSize(2).first().asString().endsWith("All is well");
    }

    @Test
    void explainsTheLimitOnStatuses() {
        String sha = bench.repo.tip("main");
        IntStream.range(0, 1_000)
                .forEach(i -> bench.fake.postStatus(bench.repo, bench.writer, sha, "C", HostStatus.State.ERROR));

        assertFails(
                Reason.REFUSED,
                "Push a new commit",
                () -> host.postStatus(repository, sha, null, new HostStatus("c", HostStatus.State.SUCCESS, "")));
    }

    @Test
    void aPatchIdSurvivesARebaseButNoChangeAndNoBinaryFile() {
        Function<Long, Optional<String>> patchId = number -> host.patchId(repository, bench.read(number));
        long first = bench.open("work");
        bench.push("main", Map.of("elsewhere", "x"));
        bench.push("rebased", Map.of("work", "x"));
        long rebased = bench.repo.open(bench.writer, "rebased", "main");
        assertThat(patchId.apply(rebased)).isPresent().isEqualTo(patchId.apply(first));

        bench.push("rebased", Map.of("work", "y"));
        assertThat(patchId.apply(rebased)).isPresent().isNotEqualTo(patchId.apply(first));
        bench.push("rebased", Map.of("image", "\0"));
        assertThat(patchId.apply(rebased)).isEmpty();
    }

    @Test
    void aFileIsNeverReadThroughALinkASubmoduleOrABranchNamedLikeTheCommit() {
        FakeGit git = bench.state.git;
        String main = bench.repo.tip("main");
        String sha = git.commitTree(
                List.of(main),
                "a@example.com",
                Map.of(
                        "link",
                        new FakeGit.Entry("120000", git.blob("README.md")),
                        "module",
                        new FakeGit.Entry("160000", main)));
        bench.push(main, Map.of("README.md", "forged"));

        assertFails(Reason.REFUSED, "link is a symbolic link", () -> host.file(repository, sha, "link", 9));
        assertFails(Reason.REFUSED, "module is a submodule", () -> host.file(repository, sha, "module/policy.yml", 9));
        assertFails(Reason.REFUSED, "branch or tag of that name", () -> host.file(repository, main, "README.md", 9));
    }

    @Test
    void namesWhoPushed() {
        String start = bench.repo.tip("main");
        String pushed = bench.push("main", Map.of("a", "x"));

        assertThat(host.landings(repository, "main", start, pushed))
                .containsExactly(
                        new HostLanding.Push(pushed, false, new HostAccount(bench.writer.id(), "writer", "writer")));
    }
}
