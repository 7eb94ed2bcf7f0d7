package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostBranch;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostLanding;
import dev.countersign.testing.fake.FakeGit;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Files, and how a branch moved. */
class GitLabRepositoryTest {
    @RegisterExtension
    final Scene scene = new Scene();

    private final String start = scene.repo.tip("main");

    @Test
    void aBranchNamedLikeTheCommitGivesNoOtherFile() {
        scene.project.branches.put(start, scene.push("README.md", "forged"));
        assertFails(Reason.REFUSED, "branch or tag", () -> scene.host.file(scene.repository, start, "README.md", 10));
    }

    @ParameterizedTest
    @CsvSource({"link, symbolic link", "link/policy.yml, symbolic link", "module/policy.yml, submodule"})
    void whatIsNoPlainFileIsNotMissingEither(String path, String kind) {
        FakeGit git = scene.project.git;
        String sha = git.commitTree(
                List.of(),
                "a@example.com",
                Map.of(
                        "link",
                        new FakeGit.Entry("120000", git.blob("elsewhere")),
                        "module",
                        new FakeGit.Entry("160000", start)));
        assertFails(Reason.REFUSED, kind, () -> scene.host.file(scene.repository, sha, path, 10));
    }

    @Test
    void aProjectWithItsRepositorySwitchedOffHasNothingButNoFileIsMissing() {
        long number = scene.open();
        var known = scene.read(number).position();
        scene.host.protect(scene.repository, "main");
        scene.gitlab.disableRepository(scene.repo, true);

        assertThat(scene.host.branches(scene.repository)).isEmpty();
        assertThat(scene.host.branch(scene.repository, "main")).isEmpty();
        assertThat(scene.host.protections(scene.repository)).isEmpty();
        assertThat(scene.host.openMergeRequests(scene.repository)).isEmpty();
        assertThat(scene.host.beingMerged(scene.repository, "main", null)).isEmpty();
        assertThat(scene.host.mergeRequest(scene.repository, number)).isEmpty();
        assertThat(scene.host.reviews(scene.repository, known)).isEmpty();
        assertFails(Reason.REFUSED, "403", () -> scene.host.file(scene.repository, start, "README.md", 10));
    }

    @Test
    void findsAFileOnALaterPageOfItsFolder() {
        String sha = scene.repo
                .push(
                        scene.writer,
                        "work",
                        IntStream.range(100, 250).boxed().collect(toMap(i -> "d/" + i, i -> "" + i)))
                .orElseThrow();
        assertThat(scene.host.file(scene.repository, sha, "d/249", 10).orElseThrow())
                .asString(UTF_8)
                .isEqualTo("249");
    }

    @Test
    void aCommitThatIsGoneIsNoAncestor() {
        assertThat(scene.host.reaches(scene.repository, start, "a".repeat(40))).isFalse();
    }

    @Test
    void namesThePusherButNotWhileAMergeIsUnderWay() {
        long number = scene.open();
        String tip = scene.repo.push(scene.reviewer, "main", Map.of("b", "x")).orElseThrow();
        assertThat(scene.host.landings(scene.repository, "main", start, tip))
                .containsExactly(
                        new HostLanding.Push(tip, false, new HostAccount(scene.reviewer.id(), "reviewer", "reviewer")));
        scene.gitlab.lock(scene.repo, number);
        assertFails(
                Reason.UNAVAILABLE, "still merging", () -> scene.host.landings(scene.repository, "main", start, tip));
    }

    @Test
    void putsARenamedBranchBackOnlyFromAProtectedOneAndMakesItTheDefault() {
        scene.host.protect(scene.repository, "trunk");
        assertFails(
                Reason.REFUSED,
                "existing protected branch",
                () -> scene.host.renameBranch(scene.repository, "main", "trunk"));
        assertFails(
                Reason.REFUSED,
                "existing protected branch",
                () -> scene.host.createBranch(scene.repository, "trunk", start));

        scene.host.protect(scene.repository, "main");
        scene.host.renameBranch(scene.repository, "main", "trunk");
        assertThat(scene.host.branch(scene.repository, "trunk")).contains(new HostBranch("trunk", start, "trunk"));
        assertThat(scene.host.setDefaultBranch(scene.repository, "trunk").defaultBranch())
                .isEqualTo("trunk");
    }
}
