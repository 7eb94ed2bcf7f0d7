package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.created;
import static dev.countersign.hosts.gitlab.FakeAnswers.notFound;
import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static dev.countersign.hosts.gitlab.FakeAnswers.page;
import static dev.countersign.hosts.gitlab.FakeAnswers.refusal;

import dev.countersign.hosts.gitlab.FakeGitLab.Role;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Request;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import tools.jackson.databind.JsonNode;

/** Commit statuses. */
record FakeStatusRoutes(FakeSite site) {
    private static final int MAX_TEXT = 255;
    private static final Set<String> STATES = Set.of("pending", "running", "success", "failed", "canceled", "skipped");

    void install() {
        site.route("GET", "/repository/commits/([^/]+)/statuses", Role.REPORTER, this::list);
        site.route("POST", "/statuses/([^/]+)", Role.DEVELOPER, this::post);
    }

    private Response list(Request request, FakeProject project) {
        String sha = FakeRepositoryRoutes.commit(request, project);
        return page(
                request,
                project.pipelines.stream()
                        .filter(pipeline -> pipeline.sha.equals(sha) && !pipeline.isChild())
                        .flatMap(pipeline -> pipeline.latest()
                                .filter(job -> request.query()
                                        .getOrDefault("name", job.name)
                                        .equals(job.name))
                                .map(job -> json(pipeline, job))));
    }

    private Response post(Request request, FakeProject project) {
        JsonNode body = request.json();
        Account who = site.caller(request);
        String state = body.path("state").asString();
        String name = body.path("name").asString("default");
        String description = body.path("description").asString("");
        if (site.statusConflicts > 0) {
            site.statusConflicts--;
            throw refusal(409, "Another update to this commit status is in progress");
        }
        if (!STATES.contains(state)) {
            throw refusal(400, "state does not have a valid value");
        }
        if (description.codePointCount(0, description.length()) > MAX_TEXT) {
            throw refusal(400, Map.of("description", List.of("is too long (maximum is 255 characters)")));
        }
        FakePipeline pipeline = pipeline(project, FakeRepositoryRoutes.commit(request, project), body);
        if (!project.mayMerge(who, pipeline.branch())) {
            throw refusal(403, "403 Forbidden");
        }
        FakeJob job = pipeline.latest()
                .filter(each -> each.name.equals(name) && each.isUnderWay() && who.equals(each.author))
                .findFirst()
                .orElseGet(() -> pipeline.add(FakeJob.Kind.EXTERNAL, name, "created"));
        if (job.isUnderWay() && (state.equals("pending") || state.equals(job.status))) {
            throw refusal(
                    400,
                    "Cannot transition status via :" + (state.equals("pending") ? "enqueue" : "run") + " from :"
                            + job.status);
        }
        job.status = state;
        job.author = who;
        job.description = description.isEmpty() ? null : description;
        pipeline.settle();
        return created(json(pipeline, job));
    }

    /** The newest that fits, or else a new one. */
    private static FakePipeline pipeline(FakeProject project, String sha, JsonNode body) {
        Optional<FakePipeline> newest = project.pipelines.stream()
                .filter(pipeline -> pipeline.sha.equals(sha)
                        && !pipeline.isChild()
                        && body.path("ref").asString(pipeline.ref).equals(pipeline.ref)
                        && body.path("pipeline_id").asLong(pipeline.id) == pipeline.id)
                .reduce((older, newer) -> newer);
        if (newest.isEmpty() && body.has("pipeline_id")) {
            throw notFound("Pipeline for pipeline_id, sha and ref");
        }
        return newest.orElseGet(() -> {
            String ref = body.has("ref")
                    ? body.path("ref").asString()
                    : project.branches.keySet().stream()
                            .filter(branch -> sha.equals(project.git.mergeBase(sha, project.branches.get(branch))))
                            .findFirst()
                            .orElseThrow(() -> notFound("References for commit"));
            return new FakePipeline(project, sha, ref, "external", null);
        });
    }

    private Map<String, Object> json(FakePipeline pipeline, FakeJob job) {
        return object(
                "id",
                job.id,
                "sha",
                pipeline.sha,
                "ref",
                pipeline.ref,
                "pipeline_id",
                pipeline.id,
                "name",
                job.name,
                "status",
                job.status,
                "description",
                job.description,
                "allow_failure",
                job.allowFailure,
                "author",
                job.author == null ? null : site.json(job.author));
    }
}
