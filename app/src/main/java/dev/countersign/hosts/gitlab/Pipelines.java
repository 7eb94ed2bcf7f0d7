package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;

/** Which commit a pipeline is about, and which pipeline decides a merge request. */
final class Pipelines {
    private final Api api;

    Pipelines(Api api) {
        this.api = api;
    }

    static String path(String projectId, String id) {
        return Projects.path(projectId) + "/pipelines/" + Call.encode(id);
    }

    static String projectId(Json pipeline) {
        return Long.toString(pipeline.at("project_id").number());
    }

    static String source(Json pipeline) {
        return pipeline.at("source").textOrEmpty();
    }

    /** Made by a status, and without jobs. */
    static boolean isExternal(Json pipeline) {
        return source(pipeline).equals("external");
    }

    static boolean isChild(Json pipeline) {
        return source(pipeline).equals("parent_pipeline");
    }

    /** Whether it runs on a commit that GitLab made for it. A branch can be named like such a ref, hence the source. */
    static boolean testsAMerge(Json pipeline) {
        return source(pipeline).equals("merge_request_event")
                && pipeline.at("ref").text().matches("refs/merge-requests/[0-9]+/(merge|train)");
    }

    /** The head that it tests, which is the second parent of a merged result. */
    String subject(Json pipeline) {
        String sha = pipeline.at("sha").text();
        if (!testsAMerge(pipeline)) {
            return sha;
        }
        return api.find(Call.get(History.commitPath(projectId(pipeline), sha) + "?stats=false", Need.READ))
                .map(History::parents)
                .filter(parents -> parents.size() == 2)
                .map(parents -> parents.get(1))
                .orElse(sha);
    }

    /** After a push, GitLab names the old head's pipeline until there is a new one, and does not count it. */
    HostPipeline deciding(Json request) {
        Json pipeline = request.at("head_pipeline");
        String head = request.at("sha").textOrEmpty();
        if (!pipeline.isAbsent() && subject(pipeline).equals(head)) {
            return new HostPipeline(
                    pipeline.id(),
                    projectId(pipeline),
                    pipeline.at("sha").text(),
                    pipeline.at("ref").text());
        }
        // Only the source project's branch pipelines count, also for a fork.
        String project = Fields.id(request.at("source_project_id"))
                .orElseGet(() -> Long.toString(request.at("target_project_id").number()));
        return new HostPipeline(null, project, head, request.at("source_branch").text());
    }

    /** Whether {@link #deciding} is sure to give this one still, for the same head. Makes no request. */
    static boolean stillDecides(HostPipeline known, Json request) {
        Json pipeline = request.at("head_pipeline");
        if (known.id() != null) {
            return !pipeline.isAbsent() && pipeline.id().equals(known.id());
        }
        return pipeline.isAbsent()
                || (!testsAMerge(pipeline) && !pipeline.at("sha").text().equals(known.sha()));
    }
}
