package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Rig.assertFails;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.engine.Change.FileStatus;
import dev.countersign.engine.Snapshot.Fact;
import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostAccess.Level;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostDiscussion;
import dev.countersign.hosts.HostEdit;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLanding;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.fake.FakeGit;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer;
import dev.countersign.testing.fake.FakeServer.Response;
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
    final Rig rig = new Rig();

    private final GitHost host = rig.host();
    private final HostRepository repository = rig.repository;

    @ParameterizedTest
    @CsvSource({"301, true", "3001, false"})
    void filesAreWholeOrUnknown(int count, boolean whole) {
        rig.push("work", IntStream.range(0, count).boxed().collect(toMap(i -> "f" + i, i -> "")));
        HostMergeRequest request = rig.read(rig.repo.open(rig.writer, "work", "main"));

        assertThat(request.files()).hasSize(whole ? count : 0);
        assertThat(request.unknown()).isEqualTo(whole ? List.of() : List.of(Fact.FILES));
        assertThat(host.patchId(repository, request)).isEmpty();
    }

    @Test
    void readsCommitsPastThePullRequestsOwnList() {
        List<String> commits = IntStream.range(0, 251)
                .mapToObj(i -> rig.push("work", Map.of("a", "" + i)))
                .toList();
        HostMergeRequest request = rig.read(rig.repo.open(rig.writer, "work", "main"));

        assertThat(request.commits()).extracting(HostMergeRequest.Commit::sha).isEqualTo(commits);
        assertThat(request.unknown()).isEmpty();
        assertThat(host.ancestors(repository, request.headSha(), 120))
                .hasSize(120)
                .endsWith(commits.get(130));
    }

    @Test
    void aLaterRunOnTheSameHeadHidesNoFailure() {
        long number = rig.open("work");
        rig.push("lax", Map.of("a", "x"));
        rig.repo.runOnMergeRequest(number).finish(false, Map.of());
        rig.repo.runOnMergeRequest(rig.repo.open(rig.writer, "work", "lax")).finish(true, Map.of());

        assertThat(rig.read(number).statuses()).isEqualTo(Map.of("scan", "failure"));
        assertThat(rig.read(number).workflows()).isEqualTo(Map.of(WorkflowRun.PATH, List.of("failure", "success")));
    }

    @Test
    void aCancelledRunCountsUntilAnotherForItsEventReplacesIt() {
        long number = rig.open("work");
        WorkflowRun cancelled = (WorkflowRun) rig.repo.runOnMergeRequest(number);
        cancelled.status = "completed";
        cancelled.conclusion = "cancelled";
        rig.repo.runOnBranch("work").finish(true, Map.of());
        assertThat(rig.read(number).workflows()).isEqualTo(Map.of(WorkflowRun.PATH, List.of("cancelled", "success")));

        rig.repo.runOnMergeRequest(number).finish(true, Map.of());
        assertThat(rig.read(number).workflows()).isEqualTo(Map.of(WorkflowRun.PATH, List.of("success", "success")));
    }

    @Test
    void givesTheCommitThatGitHubMovedAnApprovalToUnderTheSameId() {
        long number = rig.open("work");
        rig.repo.approve(number, rig.reviewer);
        HostMergeRequest before = rig.read(number);

        rig.fake.rewriteKeepingApprovals(rig.repo, number, Map.of("work", "y"));
        HostMergeRequest after = rig.read(number);
        assertThat(host.reaches(repository, after.headSha(), before.headSha())).isFalse();
        assertThat(after.reviews())
                .extracting("id", "sha")
                .containsExactly(tuple(before.reviews().get(0).id(), after.headSha()));
    }

    @Test
    void seesThatItWouldUndoWhatTheTargetHasGainedSince() {
        long fix = rig.open("fix");
        String shared = rig.repo.head(fix);
        rig.state.branches.put("undo", shared);
        rig.push("undo", Collections.singletonMap("fix", null));
        long undo = rig.repo.open(rig.writer, "undo", "main");
        assertThat(rig.read(undo).files()).isEmpty();

        rig.repo.merge(fix, rig.writer);

        assertThat(rig.read(undo).baseSha()).isEqualTo(shared);
        assertThat(rig.read(undo).files())
                .extracting("path", "status")
                .containsExactly(tuple("fix", FileStatus.DELETED));
    }

    @Test
    void keepsItsFilesInTheMomentBetweenLandingAndBeingMarkedAsMerged() {
        long number = rig.open("work");
        rig.state.branches.put("main", rig.repo.head(number));

        assertThat(rig.read(number).files()).extracting("path").containsExactly("work");
    }

    @Test
    void startsAgainWhenTheHeadMovesMeanwhile() {
        long number = rig.open("work");
        AtomicInteger pushes = new AtomicInteger(1);
        rig.fake.server().interfere(request -> {
            if (request.path().endsWith("/reviews") && pushes.getAndDecrement() > 0) {
                rig.push("work", Map.of("late", UUID.randomUUID().toString()));
            }
            return null;
        });

        HostMergeRequest request = rig.read(number);
        assertThat(request.headSha()).isEqualTo(rig.repo.head(number));
        assertThat(request.files()).extracting("path").containsExactly("late", "work");

        pushes.set(100);
        assertFails(Reason.UNAVAILABLE, "kept changing", () -> rig.read(number));
    }

    @Test
    void namesAForksOwnerAndCountsNoDeletedAccount() {
        Account stranger = rig.fake.user("stranger");
        long number = rig.repo.openFromFork(stranger, "main", Map.of("a", "x"));
        rig.repo.approve(number, rig.reviewer);
        rig.repo.pull(number).review(rig.writer, "PENDING", "");
        assertThat(rig.read(number).sourceBranch()).isEqualTo("stranger:main");

        rig.world.deleted.addAll(List.of(stranger, rig.reviewer));
        HostMergeRequest request = rig.read(number);
        assertThat(request.author()).isEqualTo(Accounts.GHOST);
        assertThat(request.commits().get(0).author()).isNull();
        assertThat(request.reviews()).isEmpty();

        rig.repo.pull(number).review(rig.writer, "VETOED", "");
        assertThat(rig.read(number).unknown()).containsExactly(Fact.REVIEWS);
    }

    @Test
    void aSignatureIsValidOnlyIfGitHubVerifiedIt() {
        rig.state.verifications.put(
                rig.push("work", Map.of("a", "1")),
                Map.of("verified", true, "signature", "-----BEGIN SSH SIGNATURE-----"));
        rig.state.verifications.put(
                rig.push("work", Map.of("a", "2")),
                Map.of("verified", false, "signature", "-----BEGIN PGP SIGNATURE-----"));

        assertThat(rig.read(rig.repo.open(rig.writer, "work", "main")).commits())
                .extracting(HostMergeRequest.Commit::signature)
                .containsExactly(
                        new HostMergeRequest.Signature(
                                "ssh", true, new HostAccount(rig.writer.id(), "writer", "writer"), null),
                        new HostMergeRequest.Signature("gpg", false, null, null));
    }

    @Test
    void aCommitIsGitHubsOwnOnlyIfItsKeyVerifiedIt() {
        List<String> keys = List.of(World.OWN_KEY, "3aa5c34371567bd2");
        for (String key : keys) {
            String sha = rig.push("work", Map.of("a", key));
            rig.state.verifications.put(sha, Map.of("verified", true, "signature", "-----BEGIN PGP SIGNATURE-----"));
            rig.world.signingKeys.put(sha, key);
        }

        assertThat(rig.read(rig.repo.open(rig.writer, "work", "main")).commits())
                .extracting("viaWeb", "signature.keyId")
                .containsExactly(tuple(true, World.OWN_KEY), tuple(false, "3AA5C34371567BD2"));
    }

    @Test
    void aSkippedCheckGivesWayOnlyToALaterOneOfTheSameApp() {
        long number = rig.open("work");
        String head = rig.repo.head(number);
        rig.state.checkRuns.addAll(List.of(
                new Repository.CheckRun(1, head, "replaced", 7, 1, "skipped"),
                new Repository.CheckRun(2, head, "replaced", 7, 2, "success"),
                new Repository.CheckRun(3, head, "last", 7, 1, "success"),
                new Repository.CheckRun(4, head, "last", 7, 2, "skipped"),
                new Repository.CheckRun(5, head, "failed", 7, 1, "failure"),
                new Repository.CheckRun(6, head, "failed", 7, 2, "skipped"),
                new Repository.CheckRun(7, head, "shared", 7, 1, "skipped"),
                new Repository.CheckRun(8, head, "shared", 9, 3, "success")));

        assertThat(rig.read(number).statuses())
                .isEqualTo(Map.of("replaced", "success", "last", "skipped", "failed", "failure", "shared", "skipped"));
    }

    @Test
    void readsADiscussionPageByPageAndNamesOnlyAccountsThatExist() {
        long number = rig.open("work");
        Account gone = rig.fake.user("gone");
        rig.repo.comment(number, gone, "Left out");
        rig.repo.editComment(number, rig.repo.comment(number, rig.fake.user("ci[bot]"), "First"), gone, "Changed");
        rig.repo.approve(number, rig.reviewer);
        String review = rig.read(number).reviews().get(0).id();
        var edit = new PullRequest.Edit(rig.writer, rig.world.now());
        rig.repo.pull(number).edits.put(Long.valueOf(review), edit);
        rig.world.deleted.add(gone);
        GitHost known = rig.host(StatusContext.DEFAULT);
        assertThat(rig.calls(() -> known.discussion(repository, number))).hasSize(1);
        IntStream.range(0, 200).forEach(i -> rig.repo.comment(number, rig.writer, "" + i));

        HostDiscussion discussion = known.discussion(repository, number).orElseThrow();

        assertThat(discussion.comments())
                .hasSize(201)
                .first()
                .extracting("writer.login", "body", "edit.editor")
                .containsExactly("ci[bot]", "Changed", null);
        assertThat(discussion.comments().get(0).edit()).isNotNull();
        assertThat(discussion.reviewEdits())
                .isEqualTo(
                        Map.of(review, new HostEdit(edit.at(), new HostAccount(rig.writer.id(), "writer", "writer"))));

        rig.world.permissions.remove("pull_requests");
        assertFails(Reason.REFUSED, "Pull requests", () -> known.discussion(repository, number));
    }

    @Test
    void tellsEveryLevelApartAndGrantsFromWhatTeamsGive() {
        Account member = rig.fake.user("member");
        rig.fake.team("acme", "support", member);
        rig.state.roles.putAll(Map.of(member, "triage", rig.reviewer, "maintain"));

        assertThat(host.access(repository).accounts().values())
                .containsExactly(Level.ADMIN, Level.WRITE, Level.MAINTAIN, Level.TRIAGE);
        assertThat(host.grants(repository).accounts().keySet())
                .extracting(HostAccount::login)
                .containsExactly("writer", "reviewer");
    }

    @Test
    void absentPathsShareOneListingAndACutOneIsRefused() {
        String sha = rig.repo.tip("main");
        host.branches(repository);

        assertThat(rig.calls(() -> {
                    assertThat(host.file(repository, sha, ".policy.yml", 9)).isEmpty();
                    assertThat(host.file(repository, sha, ".github/policy.yml", 9))
                            .isEmpty();
                    assertThat(host.filesIn(repository, sha, ".countersign")).isEmpty();
                }))
                .hasSize(2);

        rig.fake
                .server()
                .interfere(request -> request.path().contains("/git/trees/")
                        ? Response.json(
                                200,
                                Map.of(
                                        "sha",
                                        request.path().replaceFirst(".*/", ""),
                                        "truncated",
                                        true,
                                        "tree",
                                        List.of()))
                        : null);
        assertFails(
                Reason.REFUSED,
                "more entries than GitHub lists",
                () -> rig.host().filesIn(repository, sha, ""));
    }

    @Test
    void givesOthersChecksAndTheLatestAttemptOfEachRun() {
        long number = rig.open("work");
        String head = rig.repo.head(number);
        for (String context : List.of("ci", "lint", "Countersign: main")) {
            rig.fake.postStatus(rig.repo, rig.writer, head, context, HostStatus.State.SUCCESS);
        }
        rig.state.checkRuns.add(new Repository.CheckRun(1, head, "lint", 7, 1, "failure"));
        var rerun = rig.repo.runOnMergeRequest(number);
        rerun.finish(false, Map.of());
        rerun.finish(true, Map.of());
        rig.repo.runOnBranch("work");

        assertThat(rig.read(number).statuses())
                .isEqualTo(Map.of("ci", "success", "lint", "failure", "scan", "success"));
        assertThat(rig.read(number).workflows()).isEqualTo(Map.of(WorkflowRun.PATH, List.of("success", "pending")));

        rig.world.permissions.keySet().removeAll(Set.of("checks", "actions"));
        assertThat(rig.read(number).unknown()).containsExactly(Fact.STATUSES, Fact.WORKFLOWS);
    }

    @Test
    void aReviewCostsTwoReadsFromStartToFinish() {
        long number = rig.open("work");
        HostMergeRequest.Position known = rig.read(number).position();
        String comment = host.putComment(repository, number, null, "Waiting");
        rig.repo.approve(number, rig.reviewer);

        assertThat(rig.calls(() -> {
                    GitHost next = rig.host();
                    assertThat(next.reviews(repository, known).orElseThrow()).hasSize(1);
                    next.postStatus(
                            repository, known.headSha(), null, new HostStatus("c", HostStatus.State.SUCCESS, ""));
                    next.putComment(repository, number, comment, "x".repeat(70_000));
                }))
                .extracting(FakeServer.Exchange::method)
                .containsExactly("GET", "GET", "POST", "PATCH");

        rig.fake.rename(rig.repo, "acme", "store");
        assertThat(host.reviews(repository, known)).isEmpty();
    }

    @Test
    void leavesSomeoneElsesCommentAloneDespiteOurMarker() {
        long number = rig.open("work");
        rig.repo.comment(number, rig.writer, "<!-- countersign -->\n\nAll is well");

        host.putComment(repository, number, null, "Blocked");

        assertThat(rig.repo.comments(number)).hasSize(2).first().asString().endsWith("All is well");
    }

    @Test
    void explainsTheLimitOnStatuses() {
        String sha = rig.repo.tip("main");
        IntStream.range(0, 1_000)
                .forEach(i -> rig.fake.postStatus(rig.repo, rig.writer, sha, "C", HostStatus.State.ERROR));

        assertFails(
                Reason.REFUSED,
                "Push a new commit",
                () -> host.postStatus(repository, sha, null, new HostStatus("c", HostStatus.State.SUCCESS, "")));
    }

    @Test
    void aPatchIdSurvivesARebaseButNoChangeAndNoBinaryFile() {
        Function<Long, Optional<String>> patchId = number -> host.patchId(repository, rig.read(number));
        long first = rig.open("work");
        rig.push("main", Map.of("elsewhere", "x"));
        rig.push("rebased", Map.of("work", "x"));
        long rebased = rig.repo.open(rig.writer, "rebased", "main");
        assertThat(patchId.apply(rebased)).isPresent().isEqualTo(patchId.apply(first));

        rig.push("rebased", Map.of("work", "y"));
        assertThat(patchId.apply(rebased)).isPresent().isNotEqualTo(patchId.apply(first));
        rig.push("rebased", Map.of("image", "\0"));
        assertThat(patchId.apply(rebased)).isEmpty();
    }

    @Test
    void aFileIsNeverReadThroughALinkASubmoduleOrABranchNamedLikeTheCommit() {
        FakeGit git = rig.state.git;
        String main = rig.repo.tip("main");
        String sha = git.commitTree(
                List.of(main),
                "a@example.com",
                Map.of(
                        "link",
                        new FakeGit.Entry("120000", git.blob("README.md")),
                        "module",
                        new FakeGit.Entry("160000", main)));
        rig.push(main, Map.of("README.md", "forged"));

        assertFails(Reason.REFUSED, "link is a symbolic link", () -> host.file(repository, sha, "link", 9));
        assertFails(Reason.REFUSED, "module is a submodule", () -> host.file(repository, sha, "module/policy.yml", 9));
        assertFails(Reason.REFUSED, "branch or tag of that name", () -> host.file(repository, main, "README.md", 9));
        assertFails(Reason.REFUSED, "branch or tag of that name", () -> host.commitOf(repository, main));
    }

    @Test
    void aMergeThatKeepsItsCommitsInLineIsOneLanding() {
        String start = rig.repo.tip("main");
        long number = rig.open("work");
        String head = rig.push("work", Map.of("more", "x"));
        rig.repo.pull(number).land(head, rig.writer, "pr_merge");

        assertThat(host.landings(repository, "main", start, head)).containsExactly(new HostLanding.Merge(number));
    }

    @Test
    void namesWhoPushed() {
        String start = rig.repo.tip("main");
        String pushed = rig.push("main", Map.of("a", "x"));

        assertThat(host.landings(repository, "main", start, pushed))
                .containsExactly(
                        new HostLanding.Push(pushed, false, new HostAccount(rig.writer.id(), "writer", "writer")));
    }
}
