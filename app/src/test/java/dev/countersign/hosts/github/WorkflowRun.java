package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.World.object;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.testing.fake.FakeHost;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.text.ParseException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** One run of a workflow, with one job. */
final class WorkflowRun implements FakeHost.Run {
    static final String PATH = ".github/workflows/scan.yml";
    static final String KEY_ID = "actions";

    /** @param content null once it has expired */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Artifact(long id, String name, byte[] content) {}

    final long number = World.nextId();
    final String sha;
    final List<Artifact> artifacts = new ArrayList<>();
    String status = "in_progress";
    String conclusion;

    private final Repository repository;
    private final String event;
    private final String headBranch;
    private final PullRequest pull;

    /** @param pull null unless it is for one */
    WorkflowRun(Repository repository, String event, String headBranch, String sha, PullRequest pull) {
        this.repository = repository;
        this.event = event;
        this.headBranch = headBranch;
        this.sha = sha;
        this.pull = pull;
    }

    static String issuer(World world) {
        return world.server.url() + "/_services/token";
    }

    static byte[] zip(Map<String, byte[]> files) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> file : files.entrySet()) {
                zip.putNextEntry(new ZipEntry(file.getKey()));
                zip.write(file.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    WorkflowRun start() {
        repository.runs.add(this);
        send("requested");
        return this;
    }

    @Override
    public String id() {
        return Long.toString(number);
    }

    @Override
    public String token(String audience, Instant now) {
        var header = new JWSHeader.Builder(JWSAlgorithm.RS256)
                .type(JOSEObjectType.JWT)
                .keyID(KEY_ID)
                .build();
        try {
            var token = new SignedJWT(header, JWTClaimsSet.parse(repository.world.locked(() -> claims(audience, now))));
            token.sign(new RSASSASigner(Credentials.FIRST_KEY.getPrivate()));
            return token.serialize();
        } catch (JOSEException | ParseException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public void finish(boolean succeeded, Map<String, byte[]> reports) {
        repository.world.change(() -> {
            reports.forEach((type, report) -> artifacts.add(
                    new Artifact(World.nextId(), "countersign-" + type, zip(Map.of(type + "-report.json", report)))));
            status = "completed";
            conclusion = succeeded ? "success" : "failure";
            repository.checkRuns.add(new Repository.CheckRun(World.nextId(), sha, "scan", 15_368, number, conclusion));
            repository.send(
                    "check_run", repository.org.owner, "action", "completed", "check_run", object("head_sha", sha));
            send("completed");
        });
    }

    /** For a pull request, the ref and the commit are those of a merge made to test it. */
    Map<String, Object> claims(String audience, Instant now) {
        String ref = pull == null ? "refs/heads/" + headBranch : "refs/pull/" + pull.number + "/merge";
        String tested = pull == null
                ? sha
                : repository.git.merge(repository.branches.get(pull.target), sha, "noreply@users.example", false);
        String workflow = repository.fullName() + "/" + PATH + "@" + ref;
        return object(
                "iss",
                issuer(repository.world),
                "aud",
                audience,
                "jti",
                UUID.randomUUID().toString(),
                "sub",
                "repo:" + repository.fullName() + (pull == null ? ":ref:" + ref : ":pull_request"),
                "iat",
                now.getEpochSecond(),
                "nbf",
                now.getEpochSecond() - 300,
                "exp",
                now.getEpochSecond() + 300,
                "repository",
                repository.fullName(),
                "repository_id",
                Long.toString(repository.id),
                "repository_owner",
                repository.org.name,
                "repository_owner_id",
                Long.toString(repository.org.id),
                "run_id",
                id(),
                "run_attempt",
                "1",
                "event_name",
                event,
                "ref",
                ref,
                "ref_type",
                "branch",
                "sha",
                tested,
                "workflow_ref",
                workflow,
                "job_workflow_ref",
                workflow);
    }

    Map<String, Object> view() {
        return object(
                "id",
                number,
                "path",
                PATH,
                "event",
                event,
                "head_branch",
                headBranch,
                "head_sha",
                sha,
                "status",
                status,
                "conclusion",
                conclusion,
                "repository",
                repository.view(),
                "head_repository",
                pull != null && pull.fromFork ? object("id", pull.id) : repository.view());
    }

    private void send(String action) {
        repository.send("workflow_run", repository.org.owner, "action", action, "workflow_run", view());
    }
}
