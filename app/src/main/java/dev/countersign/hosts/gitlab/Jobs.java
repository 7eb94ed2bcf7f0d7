package dev.countersign.hosts.gitlab;

import static java.util.stream.Collectors.toSet;

import dev.countersign.hosts.HostRun;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The latest jobs of a pipeline and of its child pipelines. External statuses, ours among them, are in neither list.
 *
 * @param triggers those that start other pipelines, unless they only wait for a child whose jobs are here
 * @param pipelineIds its own and its children's
 */
record Jobs(List<Json> builds, List<Json> triggers, Set<String> pipelineIds) {
    private static final Set<String> AT_REST = Set.of("success", "failed", "canceled", "skipped", "manual", "created");

    static Jobs of(Api api, String projectId, String pipelineId) {
        Jobs jobs = new Jobs(new ArrayList<>(), new ArrayList<>(), new HashSet<>());
        jobs.gather(api, projectId, pipelineId);
        return jobs;
    }

    /** The pipeline's own status is of little use, since our pending status keeps it running. */
    HostRun.State state(Json pipeline) {
        List<Json> all = Stream.concat(builds.stream(), triggers.stream()).toList();
        if (all.isEmpty() && !pipeline.at("yaml_errors").textOrEmpty().isEmpty()) {
            return HostRun.State.FAILED;
        }
        Set<String> states = all.stream().map(Jobs::status).collect(toSet());
        Set<String> binding = all.stream()
                .filter(job -> !Fields.isTrue(job.at("allow_failure")))
                .map(Jobs::status)
                .collect(toSet());
        if (!AT_REST.containsAll(states)) {
            return HostRun.State.RUNNING;
        }
        if (binding.contains("manual")) {
            return HostRun.State.BLOCKED;
        }
        if (states.contains("created") || (all.isEmpty() && status(pipeline).equals("created"))) {
            return HostRun.State.RUNNING;
        }
        if (binding.contains("failed")) {
            return HostRun.State.FAILED;
        }
        boolean ran = states.contains("success") || states.contains("failed");
        return ran && !binding.contains("canceled") ? HostRun.State.SUCCESS : HostRun.State.CANCELED;
    }

    static String status(Json job) {
        return job.at("status").text();
    }

    private void gather(Api api, String projectId, String pipelineId) {
        if (!pipelineIds.add(pipelineId)) {
            return;
        }
        String path = Pipelines.path(projectId, pipelineId);
        builds.addAll(LinkedPages.whole(api, Call.get(path + "/jobs", Need.READ), null, Json::id));
        for (Json trigger : LinkedPages.whole(api, Call.get(path + "/bridges", Need.READ), null, Json::id)) {
            Optional<Json> child = Fields.present(trigger.at("downstream_pipeline"))
                    .filter(started -> Fields.id(started.at("project_id"))
                            .orElse(projectId)
                            .equals(projectId))
                    .flatMap(started -> api.find(Call.get(Pipelines.path(projectId, started.id()), Need.READ)))
                    .filter(Pipelines::isChild);
            child.ifPresent(found -> gather(api, projectId, found.id()));
            if (child.isEmpty() || AT_REST.contains(status(trigger))) {
                triggers.add(trigger);
            }
        }
    }
}
