package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.Scene.assertFails;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.engine.ScannerType;
import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GitLabCiTest {
    private static final byte[] REPORT = "{\"version\": \"15\"}".getBytes(UTF_8);

    @RegisterExtension
    final Scene scene = new Scene();

    private final HostCi ci = scene.host.ci().orElseThrow();
    private final long number = scene.open();
    private final String head = scene.repo.head(number);

    @Test
    void ourStatusNeitherMakesARunNorKeepsOneGoing() {
        scene.post(scene.read(number), HostStatus.State.PENDING, "");
        assertThat(ci.runs(scene.repository, head, number)).isEmpty();
        FakeRun run = scene.repo.runOnBranch("work");
        scene.post(scene.read(number), HostStatus.State.PENDING, "");
        assertThat(read(run).state()).isEqualTo(HostRun.State.RUNNING);
        run.finish(true, Map.of());
        assertThat(ci.runs(scene.repository, head, number))
                .containsExactly(new HostRun(
                        run.id(), scene.repo.id(), head, "work", ".gitlab-ci.yml", "push", HostRun.State.SUCCESS));
    }

    @ParameterizedTest
    @CsvSource({
        "failed, false, FAILED",
        "failed, true, SUCCESS",
        "manual, false, BLOCKED",
        "manual, true, SUCCESS",
        "canceled, false, CANCELED",
        "created, false, RUNNING",
        "pending, true, RUNNING"
    })
    void aRunsStateFollowsFromItsJobs(String status, boolean allowFailure, HostRun.State state) {
        FakeRun run = scene.repo.runOnBranch("work");
        run.finish(true, Map.of());
        run.pipeline().add(FakeJob.Kind.BUILD, "other", status).allowFailure = allowFailure;
        assertThat(read(run).state()).isEqualTo(state);
    }

    @Test
    void aChildPipelineBelongsToItsParentsRun() {
        FakeRun parent = scene.repo.runOnBranch("work");
        FakeRun child = FakeRun.start(new FakePipeline(scene.project, head, "work", "parent_pipeline", null));
        parent.pipeline().add(FakeJob.Kind.BRIDGE, "trigger", "success").downstream = child.pipeline();
        parent.finish(true, Map.of());
        assertThat(read(parent).state()).isEqualTo(HostRun.State.RUNNING);
        child.finish(false, Map.of("sast", REPORT));
        assertThat(read(child)).isEqualTo(read(parent));
        assertThat(ci.artifacts(scene.repository, read(parent)))
                .containsExactly(
                        new HostArtifact(child.job().id + ":sast", "scan (sast)", ScannerType.SAST, "scan", false));
    }

    @Test
    void aMergedResultIsAboutTheHeadAndNeitherItNorATagIsOfABranch() {
        FakeRun stale = scene.repo.runOnMergedResult(number);
        String next = scene.push("a", "y");
        FakeRun merged = scene.repo.runOnMergedResult(number);
        FakeRun tagged = scene.repo.runOnBranch("work");
        tagged.pipeline().tag = true;
        assertThat(ci.runs(scene.repository, next, number))
                .extracting("id", "sha", "branch")
                .containsExactly(tuple(merged.id(), next, null), tuple(tagged.id(), next, null));
        assertThat(read(stale).sha()).isEqualTo(head);
    }

    @Test
    void readsAForksRunsWhereItMay() {
        long forked = scene.repo.openFromFork(scene.gitlab.user("outsider"), "fix", Map.of("f", "x"));
        FakeProject fork = scene.project.request(forked).source;
        new FakeRepo(scene.site, fork).runOnBranch("fix").finish(true, Map.of("sast", REPORT));
        assertThat(ci.runs(scene.repository, scene.repo.head(forked), forked)).isEmpty();
        fork.members.put(scene.bot, Role.REPORTER);
        List<HostRun> runs = ci.runs(scene.repository, scene.repo.head(forked), forked);
        assertThat(runs).extracting("repositoryId", "branch").containsExactly(tuple("" + fork.id, null));
        assertThat(files(runs.get(0), 1_000)).containsExactly("gl-sast-report.json");
    }

    @Test
    void fetchesReportsAloneOrFromTheArchiveInStorage() {
        FakeRun run = scene.repo.runOnBranch("work");
        run.finish(true, Map.of("secret_detection", REPORT, "cyclonedx", REPORT, "sarif", REPORT, "junit", REPORT));
        run.job().reports.add("dast");
        run.job().archive.put("out/gl-dast-report.json", REPORT);
        assertThat(files(read(run), 10_000))
                .containsExactlyInAnyOrder(
                        "gl-secret-detection-report.json",
                        "gl-sbom-npm.cdx.json",
                        "results.sarif",
                        "out/gl-dast-report.json");
    }

    @Test
    void saysWhyAReportCannotBeHad() {
        FakeRun run = scene.repo.runOnBranch("work");
        run.finish(true, Map.of("sast", REPORT));
        assertFails(Reason.REFUSED, "larger than 5 bytes", () -> files(read(run), 5));
        run.job().archive.clear();
        assertFails(Reason.REFUSED, "artifacts:paths", () -> files(read(run), 1_000));
        run.job().archive.put("build.log", REPORT);
        assertFails(Reason.REFUSED, "artifacts:paths", () -> files(read(run), 1_000));
    }

    @Test
    void aJobsTokenNamesWhereItRuns() throws Exception {
        FakeRun run = scene.repo.runOnBranch("main");
        SignedJWT token = SignedJWT.parse(run.token("countersign", Instant.now()));
        JWKSet keys =
                JWKSet.load(scene.server.url().resolve("/oauth/discovery/keys").toURL());
        assertThat(token.verify(new RSASSAVerifier(keys.getKeys().get(0).toRSAKey())))
                .isTrue();
        assertThat(ci.issuesJobTokens(token.getJWTClaimsSet().getIssuer())).isTrue();
        assertThat(ci.issuesJobTokens(scene.server.url() + "/other")).isFalse();
        assertThat(ci.job(token.getJWTClaimsSet().getClaims()))
                .contains(new HostCi.Job(
                        scene.repo.id(),
                        run.id(),
                        scene.server.url().getAuthority() + "/acme/app//.gitlab-ci.yml@refs/heads/main",
                        "main"));

        long forked = scene.repo.openFromFork(scene.gitlab.user("outsider"), "main", Map.of("f", "x"));
        SignedJWT ofFork = SignedJWT.parse(scene.repo.runOnMergeRequest(forked).token("countersign", Instant.now()));
        assertThat(ci.job(ofFork.getJWTClaimsSet().getClaims()).orElseThrow())
                .extracting("repositoryId", "branch")
                .containsExactly(scene.repo.id(), null);
        assertThat(ci.job(Map.of("sub", "7", "nickname", "someone"))).isEmpty();
    }

    private HostRun read(FakeRun run) {
        return ci.run(scene.repository, run.id()).orElseThrow();
    }

    private List<String> files(HostRun run, long maxBytes) {
        List<String> names = new ArrayList<>();
        for (HostArtifact artifact : ci.artifacts(scene.repository, run)) {
            ci.read(scene.repository, run, artifact, maxBytes, (name, content) -> {
                assertThat(content.readAllBytes()).isEqualTo(REPORT);
                names.add(name);
            });
        }
        return names;
    }
}
