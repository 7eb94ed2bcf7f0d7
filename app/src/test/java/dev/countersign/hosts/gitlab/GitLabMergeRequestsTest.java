package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.ok;
import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.countersign.engine.Change;
import dev.countersign.engine.Snapshot;
import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostProposal;
import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GitLabMergeRequestsTest {
    @RegisterExtension
    final Scene scene = new Scene();

    private final long number = scene.open();

    @Test
    void aDiffThatLagsItsHeadIsNotRead() {
        scene.project.request(number).diffLags = true;
        scene.push("secret", "x");
        assertFails(Reason.UNAVAILABLE, "not caught up", () -> scene.read(number));
        scene.project.request(number).state = "closed";
        assertThat(scene.read(number).unknown()).contains(Snapshot.Fact.FILES, Snapshot.Fact.COMMITS);
    }

    @Test
    void filesOutlastTheLimitOnCommitsButNotTheLossOfTheirParents() {
        String tip = scene.repo.tip("work");
        for (int i = 0; i < 250; i++) {
            tip = scene.project.git.commit(List.of(tip), "writer@example.com", Map.of());
        }
        scene.project.move(scene.writer, "work", tip);
        assertThat(scene.read(number).unknown()).containsExactly(Snapshot.Fact.COMMITS);
        assertThat(patchId()).isPresent();

        scene.server.interfere(request -> request.path().endsWith("/repository/commits") ? ok(List.of()) : null);
        assertThat(scene.read(number).unknown()).containsExactlyInAnyOrder(Snapshot.Fact.FILES, Snapshot.Fact.COMMITS);
        assertThat(patchId()).isEmpty();
    }

    @Test
    void aPushInMidReadGivesTheNewHeadWhole() {
        scene.server.interfere(request -> {
            if (request.path().endsWith("/statuses")) {
                scene.server.behave();
                scene.push("late", "x");
            }
            return null;
        });
        HostMergeRequest read = scene.read(number);
        assertThat(read.headSha()).isEqualTo(scene.repo.tip("work"));
        assertThat(read.files()).extracting(file -> file.path()).containsExactly("a", "late");
    }

    @Test
    void oneWithoutCommitsIsEmptyAndNotUnknown() {
        scene.host.createBranch(scene.repository, "same", scene.repo.tip("main"));
        HostMergeRequest read = scene.read(scene.repo.open(scene.writer, "same", "main"));
        assertThat(List.of(read.files(), read.commits(), read.unknown())).allMatch(List::isEmpty);
    }

    @ParameterizedTest
    @ValueSource(strings = {"too many files", "a large file", "a large file on an older GitLab"})
    void aDiffPastItsLimitsIsUnknownAndHasNoPatchId(String limit) {
        scene.push("README.md", "long\n".repeat(100));
        scene.site.maxDiffFiles = limit.contains("many") ? 1 : 10;
        scene.site.maxPatchBytes = limit.contains("large") ? 100 : 1_000;
        scene.site.current = !limit.contains("older");
        assertThat(scene.read(number).unknown()).containsExactly(Snapshot.Fact.FILES);
        assertThat(patchId()).isEmpty();
    }

    @Test
    void aPatchIdSurvivesARebaseButNotAChangeOfWhiteSpaceAndIsNoneForBinaries() {
        String before = patchId().orElseThrow();
        String base =
                scene.repo.push(scene.writer, "main", Map.of("elsewhere", "x")).orElseThrow();
        scene.project.move(
                scene.writer,
                "work",
                scene.project.git.commit(List.of(base), "writer@example.com", Map.of("a", "x\n")));
        assertThat(patchId()).contains(before);
        scene.push("a", " x\n");
        assertThat(patchId().orElseThrow()).isNotEqualTo(before);
        scene.push("a", "\0");
        assertThat(patchId()).isEmpty();
    }

    @Test
    void countsLinesThatLookLikeHeadersAndSeesARename() {
        Map<String, String> files = new HashMap<>(Map.of("a", "++ b\n@@\n", "MOVED.md", "app\n"));
        files.put("README.md", null);
        scene.repo.push(scene.writer, "work", files);
        assertThat(scene.read(number).files())
                .containsExactlyInAnyOrder(
                        new Change.ChangedFile("a", Change.FileStatus.ADDED, null, 2, 0),
                        new Change.ChangedFile("MOVED.md", Change.FileStatus.RENAMED, "README.md", 0, 0));
    }

    @Test
    void findsAuthorsByPrivateAddressesAndNobodyByName() {
        scene.site.displayNames.put(scene.reviewer, "stranger@example.com");
        String tip =
                scene.project.git.commit(List.of(scene.repo.tip("work")), "stranger@example.com", Map.of("b", "x"));
        scene.project.move(scene.writer, "work", tip);
        assertThat(scene.read(number).commits())
                .extracting(
                        commit -> commit.author(), commit -> commit.parents().size())
                .containsExactly(tuple(new HostAccount(scene.writer.id(), "writer", "writer"), 1), tuple(null, 1));
    }

    @Test
    void findsSomeoneWhoOnlyCommittedByAPublicOrGeneratedAddress() {
        scene.site.displayNames.put(scene.owner, "reviewer@example.com");
        assertThat(committerWith("reviewer@example.com")).isNull();
        scene.site.publicEmails.add(scene.reviewer);
        scene.site.skip(Duration.ofMinutes(61));
        assertThat(committerWith("reviewer@example.com").id()).isEqualTo(scene.reviewer.id());
        assertThat(committerWith(scene.owner.id() + "-owner@users.noreply.127.0.0.1")
                        .id())
                .isEqualTo(scene.owner.id());
    }

    @Test
    void authorsThatGitLabDoesNotGiveAreNeverTakenForStrangers() {
        answerGraph(object("errors", List.of(object("message", "Timeout"))));
        assertFails(Reason.UNAVAILABLE, "authors", () -> scene.read(number));
        answerGraph(object("data", object("mergeRequest", null)));
        assertThat(scene.read(number).unknown()).containsExactly(Snapshot.Fact.COMMITS);
    }

    @Test
    void asksForEachSignatureOnce() {
        scene.project.signatures.put(scene.push("b", "x"), "verified");
        scene.project.signatures.put(scene.push("c", "x"), "other_user");
        assertThat(scene.read(number).commits())
                .extracting(commit -> commit.signature())
                .containsExactly(
                        null,
                        new HostMergeRequest.Signature(
                                "gpg",
                                true,
                                new HostAccount(scene.writer.id(), "writer", "writer"),
                                FakeRepositoryRoutes.KEY_ID),
                        new HostMergeRequest.Signature("gpg", false, null, null));
        scene.read(number);
        assertThat(scene.server.exchanges())
                .filteredOn(call -> call.path().endsWith("/signature"))
                .hasSize(3);
    }

    @Test
    void aForkNeverPassesForABranchOfTheProject() {
        long forked = scene.repo.openFromFork(scene.gitlab.user("outsider"), "work", Map.of("f", "x"));
        assertThat(scene.read(forked).sourceBranch()).isEqualTo("(fork):work");
        scene.project.request(forked).source.members.put(scene.bot, Role.REPORTER);
        assertThat(scene.read(forked).sourceBranch()).isEqualTo("outsider:work");
    }

    @Test
    void oneThatIsBeingMergedIsStillOpen() {
        assertThat(scene.host.beingMerged(scene.repository, "main", null)).isEmpty();
        scene.gitlab.lock(scene.repo, number);
        assertThat(scene.host.beingMerged(scene.repository, "main", null)).containsExactly(number);
        assertThat(scene.host.beingMerged(scene.repository, "other", null)).isEmpty();
        assertThat(scene.host.openMergeRequests(scene.repository)).containsExactly(number);
        assertThat(scene.read(number).state()).isEqualTo(HostMergeRequest.State.OPENED);
    }

    @Test
    void aProjectThatIsHiddenFromUsHasNotLostItsMergeRequestsOrBranches() {
        scene.gitlab.group("acme").members.remove(scene.bot);
        assertFails(Reason.REFUSED, "gone, or hidden", () -> scene.host.mergeRequest(scene.repository, number));
        assertFails(Reason.REFUSED, "gone, or hidden", () -> scene.host.branch(scene.repository, "main"));
    }

    @Test
    void ourTextRunsNoQuickAction() {
        String id = scene.host.putComment(scene.repository, number, null, "/approve");
        scene.host.putComment(scene.repository, number, id, "Found\n\r/merge");
        scene.host.propose(
                scene.repository,
                new HostProposal(scene.repo.tip("main"), "new", "main", "README.md", "x", "Title", "/merge"));
        assertThat(scene.gitlab.quickActions()).isEmpty();
        scene.repo.comment(number, scene.reviewer, "/approve");
        assertThat(scene.gitlab.quickActions()).containsExactly("/approve");
    }

    @Test
    void someoneElsesCommentWithOurMarkerIsLeftAlone() {
        scene.repo.comment(number, scene.writer, "<!-- countersign -->\n\nApproved");
        scene.host.putComment(scene.repository, number, null, "Blocked");
        assertThat(scene.repo.comments(number))
                .containsExactly("<!-- countersign -->\n\nApproved", "<!-- countersign -->\n\nBlocked");
    }

    private Optional<String> patchId() {
        return scene.host.patchId(scene.repository, scene.read(number));
    }

    private void answerGraph(Object answer) {
        scene.server.interfere(request -> request.path().equals("/api/graphql") ? ok(answer) : null);
    }

    private HostAccount committerWith(String email) {
        Map<String, Object> commit = FakeRepositoryRoutes.json(scene.project.git.read(scene.repo.head(number)));
        commit.put("committer_email", email);
        scene.server.interfere(request -> request.path().endsWith("/repository/commits") ? ok(List.of(commit)) : null);
        return scene.read(number).commits().get(0).committer();
    }

    @Test
    void aCommitIsGitLabsOwnOnlyIfItsKeySignedIt() {
        List.of("verified_system", "verified")
                .forEach(status -> scene.project.signatures.put(scene.push("a", status), status));

        assertThat(scene.read(number).commits())
                .extracting(HostMergeRequest.Commit::viaWeb)
                .containsExactly(false, true, false);
    }
}
