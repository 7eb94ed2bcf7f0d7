package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** A pipeline, whose status follows from its jobs and external statuses alike. */
final class FakePipeline {
    final long id;
    final FakeProject project;
    final String sha;
    final String ref;
    final String source;
    /** Null unless it is a merge request's own. */
    final FakeMergeRequest request;

    final List<FakeJob> jobs = new ArrayList<>();
    boolean tag;
    private String announced = "";

    FakePipeline(FakeProject project, String sha, String ref, String source, FakeMergeRequest request) {
        this.id = project.site.nextId();
        this.project = project;
        this.sha = sha;
        this.ref = ref;
        this.source = source;
        this.request = request;
        project.pipelines.add(this);
    }

    boolean isChild() {
        return source.equals("parent_pipeline");
    }

    String branch() {
        return request == null ? ref : request.sourceBranch;
    }

    /** The head that it tests. */
    String subject() {
        return request != null && ref.endsWith("/merge")
                ? project.git.read(sha).parents().get(1)
                : sha;
    }

    /** It takes the place of any job of that name, whoever made that. */
    FakeJob add(FakeJob.Kind kind, String name, String status) {
        jobs.stream().filter(job -> job.name.equals(name)).forEach(job -> job.retried = true);
        FakeJob job = new FakeJob(project.site.nextId(), kind, name, status);
        jobs.add(job);
        return job;
    }

    Stream<FakeJob> latest() {
        return jobs.stream().filter(job -> !job.retried);
    }

    String status() {
        Set<String> states = latest().map(job -> job.allowFailure && !job.isUnderWay() ? "success" : job.status)
                .collect(toSet());
        if (states.size() == 1) {
            return states.iterator().next();
        }
        if (states.contains("pending") || states.contains("running")) {
            return "running";
        }
        return Stream.of("manual", "created", "failed", "canceled", "success")
                .filter(states::contains)
                .findFirst()
                .orElse("created");
    }

    /** A hook hears of a pipeline only when its status changes. */
    void settle() {
        project.site.projects.values().stream()
                .flatMap(target -> target.requests.stream())
                .filter(each -> each.source.id == project.id || each.target.id == project.id)
                .forEach(FakeMergeRequest::findHeadPipeline);
        if (!announced.equals(status())) {
            announced = status();
            project.site.events.pipeline(this);
        }
    }

    /** As lists give it. */
    Map<String, Object> summary() {
        return object("id", id, "project_id", project.id, "sha", sha, "ref", ref, "source", source, "status", status());
    }

    Map<String, Object> json() {
        Map<String, Object> json = summary();
        json.putAll(object("tag", tag, "yaml_errors", null));
        return json;
    }
}
