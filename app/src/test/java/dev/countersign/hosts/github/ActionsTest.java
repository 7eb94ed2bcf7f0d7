package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Rig.assertFails;
import static dev.countersign.testing.fake.FakeServer.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.testing.Api;
import java.net.URI;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Workflow runs, their tokens and their artifacts. */
class ActionsTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final HostCi ci = rig.host().ci().orElseThrow();
    private final HostRepository repository = rig.repository;

    @Test
    void aJobsTokenLeadsToItsRunAndToTheHeadThatItTests() throws Exception {
        long number = rig.repo.openFromFork(rig.fake.user("stranger"), "main", Map.of("a", "x"));
        WorkflowRun run = rig.repo.runOnMergeRequest(number);
        SignedJWT token = SignedJWT.parse(run.token("countersign", Instant.now()));
        Map<String, Object> claims = token.getJWTClaimsSet().getClaims();
        String issuer = token.getJWTClaimsSet().getIssuer();
        JWKSet keys = JWKSet.parse(get(JSON.readTree(get(issuer + "/.well-known/openid-configuration"))
                .path("jwks_uri")
                .asString()));
        String head = rig.repo.head(number);

        assertThat(token.verify(new RSASSAVerifier(
                        keys.getKeyByKeyId(token.getHeader().getKeyID()).toRSAKey())))
                .isTrue();
        assertThat(ci.issuesJobTokens(issuer)).isTrue();
        assertThat(claims.get("sha")).isNotEqualTo(head);
        assertThat(ci.job(claims))
                .contains(new HostCi.Job(
                        repository.id(), run.id(), "acme/shop/" + WorkflowRun.PATH + "@refs/pull/1/merge", null));
        assertThat(ci.runs(repository, head, number))
                .containsExactly(new HostRun(
                        run.id(),
                        repository.id(),
                        head,
                        null,
                        WorkflowRun.PATH,
                        "pull_request",
                        HostRun.State.RUNNING));
        assertThat(ci.job(Map.of("sub", "someone"))).isEmpty();
        assertThat(ci.run(repository, "../1")).isEmpty();
        assertThat(ci.run(repository, "1")).isEmpty();
    }

    @Test
    void onlyARunOfTheBranchAsItStandsSpeaksForIt() {
        String elsewhere = rig.push("work", Map.of("a", "x"));
        WorkflowRun pushed = rig.repo.runOnBranch("main");
        WorkflowRun tagNamedMain = new WorkflowRun(rig.state, "push", "main", elsewhere, null).start();
        WorkflowRun commented = new WorkflowRun(rig.state, "issue_comment", "main", pushed.sha, null).start();

        assertThat(Stream.of(pushed, tagNamedMain, commented)
                        .map(run -> read(run).branch()))
                .containsExactly("main", null, null);
        assertThat(Stream.of(pushed, commented)
                        .map(run -> ci.job(run.claims("a", Instant.now()))
                                .orElseThrow()
                                .branch()))
                .containsExactly("main", null);
    }

    @Test
    void tellsHowARunStands() {
        WorkflowRun run = rig.repo.runOnBranch("main");
        Map.of(
                        "queued",
                        HostRun.State.RUNNING,
                        "waiting",
                        HostRun.State.BLOCKED,
                        "completed action_required",
                        HostRun.State.BLOCKED,
                        "completed skipped",
                        HostRun.State.SUCCESS,
                        "completed cancelled",
                        HostRun.State.CANCELED,
                        "completed timed_out",
                        HostRun.State.FAILED)
                .forEach((words, state) -> {
                    run.status = words.replaceFirst(" .*", "");
                    run.conclusion = words.contains(" ") ? words.replaceFirst(".* ", "") : null;
                    assertThat(read(run).state()).as(words).isEqualTo(state);
                });
    }

    @Test
    void readsEveryFileOfTheArtifactsThatAreNamedForUs() {
        WorkflowRun run = rig.repo.runOnBranch("main");
        run.finish(true, Map.of("sast", "report".getBytes(UTF_8)));
        for (String name : List.of("countersign", "countersign-sca@web", "countersigned", "build")) {
            run.artifacts.add(new WorkflowRun.Artifact(
                    World.nextId(), name, WorkflowRun.zip(Map.of("a/", new byte[0], "a/b", new byte[] {'b'}))));
        }
        List<String> seen = new ArrayList<>();

        List<HostArtifact> artifacts = ci.artifacts(repository, read(run));
        artifacts.forEach(artifact -> ci.read(
                repository,
                read(run),
                artifact,
                1_000,
                (name, content) -> seen.add(name + "=" + new String(content.readAllBytes(), UTF_8))));

        assertThat(artifacts)
                .extracting("name", "category", "succeeded")
                .containsExactly(
                        tuple("countersign-sast", null, true),
                        tuple("countersign", null, true),
                        tuple("countersign-sca@web", "web", true));
        assertThat(seen).containsExactly("sast-report.json=report", "a/b=b", "a/b=b");
    }

    @Test
    void refusesAnArtifactThatCannotBeRead() {
        byte[] crowded =
                WorkflowRun.zip(IntStream.range(0, 101).boxed().collect(toMap(i -> "f" + i, i -> new byte[0])));

        assertFails(Reason.REFUSED, "expired", () -> download(null, 100));
        assertFails(Reason.REFUSED, "zip archive", () -> download("{}".getBytes(UTF_8), 100));
        assertFails(Reason.REFUSED, "larger than 100 bytes", () -> download(crowded, 100));
        assertFails(Reason.REFUSED, "more than 100 entries", () -> download(crowded, 100_000));
    }

    private void download(byte[] content, long maxBytes) {
        WorkflowRun run = rig.repo.runOnBranch("main");
        run.artifacts.add(new WorkflowRun.Artifact(World.nextId(), "countersign", content));
        ci.read(repository, read(run), ci.artifacts(repository, read(run)).get(0), maxBytes, (name, stream) -> {
            throw new AssertionError("It was read: " + name);
        });
    }

    private HostRun read(WorkflowRun run) {
        return ci.run(repository, run.id()).orElseThrow();
    }

    private static String get(String address) {
        return new Api(URI.create(address), null).get("").text();
    }
}
