package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import java.util.List;
import java.util.Map;

/** "Pipelines must succeed", the one setting by which GitLab waits for our status. It holds for the whole project. */
final class PipelineGate {
    static final String MUST_SUCCEED = "only_allow_merge_if_pipeline_succeeds";
    static final String SKIPPED_WILL_DO = "allow_merge_on_skipped_pipeline";
    private static final int RECENT_PIPELINES = 10;

    private final Api api;
    private final Projects projects;
    private final Statuses statuses;

    PipelineGate(Api api, Projects projects, Statuses statuses) {
        this.api = api;
        this.projects = projects;
        this.statuses = statuses;
    }

    private boolean isOn(HostRepository repository) {
        return isOn(projects.settings(repository));
    }

    void turnOn(HostRepository repository) {
        if (!isOn(repository)
                && !isOn(projects.change(repository, Map.of(MUST_SUCCEED, true, SKIPPED_WILL_DO, false)))) {
            throw HostException.refused("GitLab accepted the change, but " + repository.fullName()
                    + " still merges without a successful pipeline. Check the merge request settings of its groups.");
        }
    }

    /** With CI of its own, the setting may be the team's. Without, nobody could merge once we stop posting. */
    void release(HostRepository repository) {
        if (Fields.isTrue(projects.settings(repository).at(MUST_SUCCEED)) && !hasOwnCi(repository)) {
            projects.change(repository, Map.of(MUST_SUCCEED, false));
        }
    }

    private boolean hasOwnCi(HostRepository repository) {
        String project = Projects.path(repository);
        Call file = Call.get(project + "/repository/files/" + Call.encode(projects.ciFile(repository)), Need.READ);
        if (api.find(file.with("ref=" + Call.encode(repository.defaultBranch())))
                .isPresent()) {
            return true;
        }
        // The definition may be elsewhere, or the CI another product that posts statuses as we do.
        List<Json> recent = api.json(Call.get(project + "/pipelines?per_page=" + RECENT_PIPELINES, Need.READ))
                .list();
        return recent.stream().anyMatch(pipeline -> !Pipelines.isExternal(pipeline))
                || recent.stream()
                        .map(pipeline -> pipeline.at("sha").text())
                        .distinct()
                        .anyMatch(sha -> statuses.ofOthers(repository, List.of(sha))
                                .map(found -> !found.isEmpty())
                                .orElse(true));
    }

    static boolean isOn(Json settings) {
        return Fields.isTrue(settings.at(MUST_SUCCEED)) && !Fields.isTrue(settings.at(SKIPPED_WILL_DO));
    }
}
