package dev.countersign.hosts.github;

import dev.countersign.hosts.HostArtifact;
import dev.countersign.hosts.HostCi;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** GitHub Actions: its jobs' tokens and its workflow runs. */
record Actions(GitHubApp app) implements HostCi {
    /** Other events, such as pull_request_target, name a branch and may yet work on someone else's code. */
    private static final Set<String> BRANCH_EVENTS = Set.of("push", "schedule");

    private static final String BRANCHES = "refs/heads/";

    @Override
    public boolean issuesJobTokens(String issuer) {
        return app.site().issuesJobTokens(issuer);
    }

    @Override
    public Optional<HostCi.Job> job(Map<String, Object> claims) {
        if (!(claims.get("repository_id") instanceof String repositoryId
                && claims.get("run_id") instanceof String runId
                && claims.getOrDefault("job_workflow_ref", claims.get("workflow_ref")) instanceof String workflow)) {
            return Optional.empty();
        }
        String ref = String.valueOf(claims.get("ref"));
        boolean onBranch = ref.startsWith(BRANCHES) && BRANCH_EVENTS.contains(String.valueOf(claims.get("event_name")));
        return Optional.of(
                new HostCi.Job(repositoryId, runId, workflow, onBranch ? ref.substring(BRANCHES.length()) : null));
    }

    @Override
    public Optional<HostRun> run(HostRepository repository, String id) {
        Repo repo = repo(repository);
        return id.matches("[0-9]{1,18}")
                ? repo.find("/actions/runs/" + id, Need.ACTIONS).map(run -> describe(repo, run))
                : Optional.empty();
    }

    /** GitHub files a pull request's runs under its head, a fork's too, so the number adds nothing. */
    @Override
    public List<HostRun> runs(HostRepository repository, String sha, @Nullable Long number) {
        Repo repo = repo(repository);
        return Checks.runs(repo, sha)
                .orElseThrow(() -> HostException.unavailable(
                        "GitHub's list of the workflow runs for " + sha + " in " + repo.fullName() + " is not whole."))
                .stream()
                .map(run -> describe(repo, run))
                .toList();
    }

    @Override
    public List<HostArtifact> artifacts(HostRepository repository, HostRun run) {
        return Artifacts.of(repo(repository), run);
    }

    @Override
    public void read(
            HostRepository repository, HostRun run, HostArtifact artifact, long maxBytes, HostCi.ReportSink sink) {
        Artifacts.read(repo(repository), artifact, maxBytes, sink);
    }

    private Repo repo(HostRepository repository) {
        return app.repo(repository);
    }

    private static HostRun describe(Repo repo, Json run) {
        return new HostRun(
                run.id(),
                run.at("repository").id(),
                run.at("head_sha").text(),
                branch(repo, run),
                run.at("path").text(),
                run.at("event").text(),
                state(run));
    }

    /** A tag's run has the tag's name where a branch's would be, so the branch has to hold the commit too. */
    private static @Nullable String branch(Repo repo, Json run) {
        String name = run.at("head_branch").textOrEmpty();
        boolean own = !name.isEmpty()
                && BRANCH_EVENTS.contains(run.at("event").text())
                && !run.at("head_repository").isAbsent()
                && run.at("head_repository").id().equals(repo.repository().id());
        return own
                        && repo.tip(name)
                                .filter(tip -> History.reaches(
                                        repo, tip, run.at("head_sha").text()))
                                .isPresent()
                ? name
                : null;
    }

    private static HostRun.State state(Json run) {
        return switch (run.at("status").textOrEmpty()) {
            case "waiting", "action_required" -> HostRun.State.BLOCKED;
            case "completed" ->
                switch (run.at("conclusion").textOrEmpty()) {
                    case "success", "skipped", "neutral" -> HostRun.State.SUCCESS;
                    case "action_required" -> HostRun.State.BLOCKED;
                    case "cancelled", "stale" -> HostRun.State.CANCELED;
                    default -> HostRun.State.FAILED;
                };
            default -> HostRun.State.RUNNING;
        };
    }
}
