package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.rest.Api;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** GitLab CI/CD. */
record GitLabCi(URI baseUrl, Runs pipelines, Reports reports) implements HostCi {
    @Override
    public boolean issuesJobTokens(String issuer) {
        return issuer.equals(Api.frontPage(baseUrl));
    }

    /** In a merge request's pipeline, project_id is the source project's and ref its branch, wherever the job runs. */
    @Override
    public Optional<Job> job(Map<String, Object> claims) {
        Optional<String> project = claim(claims, "job_project_id").or(() -> claim(claims, "project_id"));
        Optional<String> pipeline = claim(claims, "pipeline_id");
        if (project.isEmpty() || pipeline.isEmpty() || claim(claims, "job_id").isEmpty()) {
            return Optional.empty();
        }
        boolean onBranch = "branch".equals(claims.get("ref_type"))
                && project.equals(claim(claims, "project_id"))
                && !Set.of("merge_request_event", "external_pull_request_event")
                        .contains(claim(claims, "pipeline_source").orElse(""));
        // There is no address for a definition that is kept in another project.
        String workflow = claim(claims, "ci_config_ref_uri")
                .or(() -> claim(claims, "sub"))
                .orElse("");
        return Optional.of(new Job(
                project.get(),
                pipeline.get(),
                workflow,
                onBranch ? claim(claims, "ref").orElse(null) : null));
    }

    @Override
    public Optional<HostRun> run(HostRepository repository, String id) {
        return pipelines.find(repository, id);
    }

    @Override
    public List<HostRun> runs(HostRepository repository, String sha, @Nullable Long number) {
        return pipelines.about(repository, sha, number);
    }

    @Override
    public List<HostArtifact> artifacts(HostRepository repository, HostRun run) {
        return reports.of(run);
    }

    @Override
    public void read(HostRepository repository, HostRun run, HostArtifact artifact, long maxBytes, ReportSink sink) {
        reports.read(run, artifact, maxBytes, sink);
    }

    private static Optional<String> claim(Map<String, Object> claims, String name) {
        return Optional.ofNullable(claims.get(name)).map(Object::toString).filter(text -> !text.isEmpty());
    }
}
