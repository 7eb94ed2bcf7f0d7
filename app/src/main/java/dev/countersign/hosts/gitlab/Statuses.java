package dev.countersign.hosts.gitlab;

import static java.util.stream.Collectors.toMap;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostPipeline;
import dev.countersign.hosts.HostRepository;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.StatusContext;
import dev.countersign.hosts.rest.Api;
import dev.countersign.hosts.rest.Call;
import dev.countersign.hosts.rest.Json;
import dev.countersign.hosts.rest.LinkedPages;
import dev.countersign.platform.http.OutboundResponse;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Commit statuses, which on GitLab are jobs of a pipeline. */
final class Statuses {
    private static final int MAX_DESCRIPTION = 255;
    private static final int MAX_STATUSES = 5_000;

    private final Api api;
    private final StatusContext ours;

    Statuses(Api api, StatusContext ours) {
        this.api = api;
        this.ours = ours;
    }

    static HostStatus asShown(HostStatus status) {
        HostStatus.State state = status.state() == HostStatus.State.ERROR ? HostStatus.State.FAILURE : status.state();
        return new HostStatus(status.context(), state, status.description()).shortened(MAX_DESCRIPTION);
    }

    /** The latest state under each name but ours. Empty if there are too many to read. */
    Optional<Map<String, String>> ofOthers(HostRepository repository, List<String> shas) {
        List<Json> all = new ArrayList<>();
        for (String sha : shas) {
            Optional<List<Json>> found = LinkedPages.upTo(api, list(repository.id(), sha), null, MAX_STATUSES);
            if (found.isEmpty()) {
                return Optional.empty();
            }
            all.addAll(found.get());
        }
        return Optional.of(all.stream()
                .filter(status -> !ours.isOurs(status.at("name").text()))
                .sorted(Comparator.comparingLong(status -> status.at("id").number()))
                .collect(toMap(
                        status -> status.at("name").text(),
                        status -> status.at("status").text(),
                        (older, newer) -> newer)));
    }

    Optional<HostStatus.Posted> newest(
            HostRepository repository, String sha, @Nullable HostPipeline pipeline, String context) {
        Call call = pipeline == null ? list(repository.id(), sha) : list(pipeline.repositoryId(), pipeline.sha());
        String name = jobName(repository, pipeline, context);
        try {
            return LinkedPages.whole(api, call.with("name=" + Call.encode(name)), null, Json::id).stream()
                    .filter(status -> status.at("name").text().equals(name) && isIn(pipeline, status))
                    .max(Comparator.comparingLong(status -> status.at("id").number()))
                    .map(status -> new HostStatus.Posted(
                            state(status),
                            status.at("description").textOrEmpty(),
                            Accounts.orGhost(status.at("author")).id()));
        } catch (HostException e) {
            throw explained(e, repository, pipeline);
        }
    }

    void post(HostRepository repository, String sha, @Nullable HostPipeline pipeline, HostStatus status) {
        String state = switch (status.state()) {
            case SUCCESS -> "success";
            case PENDING -> "pending";
            case FAILURE, ERROR -> "failed";
        };
        Call call = change(repository, sha, pipeline, status, state);
        try {
            OutboundResponse response = send(call);
            if (response.status() == 400 && api.explanation(response).contains("Cannot transition status")) {
                // A pending job takes no new description. Once it has ended, the next status makes a new job, and
                // "canceled" is the one ending that neither turns the pipeline green nor mails its owner.
                Call cancel = change(repository, sha, pipeline, status, "canceled");
                api.checked(cancel, send(cancel));
                response = send(call);
            }
            api.checked(call, response);
        } catch (HostException e) {
            throw explained(e, repository, pipeline);
        }
    }

    /** GitLab answers 409 while anyone else posts to the same commit. */
    private OutboundResponse send(Call call) {
        for (int attempt = 0; attempt < Patience.ATTEMPTS; attempt++) {
            Patience.before(attempt);
            OutboundResponse response = api.send(call, Api.MAX_ANSWER_BYTES);
            if (response.status() != 409) {
                return response;
            }
        }
        throw HostException.unavailable(
                "GitLab kept answering 409 to " + api.name(call) + ": another update is under way.");
    }

    private static Call change(
            HostRepository repository, String sha, @Nullable HostPipeline pipeline, HostStatus status, String state) {
        Map<String, Object> body = status.withLink(Map.of(
                "state",
                state,
                "name",
                jobName(repository, pipeline, status.context()),
                "description",
                asShown(status).description()));
        if (pipeline == null) {
            return new Call(
                    "POST", Projects.path(repository) + "/statuses/" + Call.encode(sha), Need.POST_STATUS, body);
        }
        body.put("ref", pipeline.ref());
        if (pipeline.id() != null) {
            body.put("pipeline_id", Long.parseLong(pipeline.id()));
        }
        String path = Projects.path(pipeline.repositoryId()) + "/statuses/" + Call.encode(pipeline.sha());
        return new Call("POST", path, Need.POST_STATUS, body);
    }

    /** A fork's pipeline also decides the fork's own merge requests, whose verdict must not stand in for this project's. */
    private static String jobName(HostRepository repository, @Nullable HostPipeline pipeline, String context) {
        return pipeline == null || pipeline.repositoryId().equals(repository.id())
                ? context
                : context + " (project " + repository.id() + ")";
    }

    /** Starting a pipeline in the target project would give us a place, and the fork's code that project's secrets. */
    private static HostException explained(
            HostException e, HostRepository repository, @Nullable HostPipeline pipeline) {
        if (e.reason() != HostException.Reason.REFUSED
                || pipeline == null
                || pipeline.repositoryId().equals(repository.id())) {
            return e;
        }
        return new HostException(
                e.reason(),
                "The merge request's pipeline belongs to a fork (project " + pipeline.repositoryId()
                        + ") where Countersign may not post, so GitLab does not wait for its verdict. Review the change and run its pipeline in "
                        + repository.fullName() + ", or make Countersign's account a Developer of the fork. "
                        + e.getMessage(),
                e);
    }

    private static boolean isIn(@Nullable HostPipeline pipeline, Json status) {
        if (pipeline == null) {
            return true;
        }
        return pipeline.id() == null
                ? status.at("ref").textOrEmpty().equals(pipeline.ref())
                : Fields.id(status.at("pipeline_id")).equals(Optional.of(pipeline.id()));
    }

    /** A CI job can take our name, and with allow_failure it lets the merge through however it ends. */
    private static HostStatus.State state(Json status) {
        if (Fields.isTrue(status.at("allow_failure"))) {
            return HostStatus.State.SUCCESS;
        }
        return switch (status.at("status").text()) {
            case "success", "skipped" -> HostStatus.State.SUCCESS;
            case "failed" -> HostStatus.State.FAILURE;
            case "canceled" -> HostStatus.State.ERROR;
            default -> HostStatus.State.PENDING;
        };
    }

    private static Call list(String projectId, String sha) {
        return Call.get(History.commitPath(projectId, sha) + "/statuses", Need.READ);
    }
}
