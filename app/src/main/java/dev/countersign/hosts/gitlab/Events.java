package dev.countersign.hosts.gitlab;

import dev.countersign.hosts.Delivery;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.rest.Json;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads deliveries. Project, group and system hooks send the same bodies under other headers, so the body decides. */
final class Events {
    private static final String ADVICE = "Remove any custom template from the webhook.";
    private static final String BRANCHES = "refs/heads/";
    private static final Pattern MERGE_REQUEST_REF = Pattern.compile("refs/merge-requests/([0-9]{1,18})/[a-z]+");
    private static final Set<String> REVIEW_ACTIONS = Set.of("approval", "approved", "unapproval", "unapproved");
    private static final Set<String> ENDINGS = Set.of("success", "failed", "canceled", "skipped");

    private Events() {}

    /** Not X-Gitlab-Event-UUID, which several events can share. */
    static HostEvent read(Delivery delivery) {
        String type = delivery.header("X-Gitlab-Event");
        if (type == null) {
            throw new MalformedDeliveryException("The delivery has no X-Gitlab-Event header.", null);
        }
        String id = delivery.header("webhook-id");
        return new HostEvent(id == null ? delivery.header("Idempotency-Key") : id, type, subject(delivery.body()));
    }

    static HostEvent.Subject subject(byte[] bytes) {
        Json body = Json.delivery(bytes, ADVICE);
        String kind = body.at("object_kind").textOrEmpty();
        return switch (kind.isEmpty() ? body.at("event_name").textOrEmpty() : kind) {
            case "merge_request" -> mergeRequest(body);
            case "note" -> NoteEvents.subject(body, projectId(body));
            case "push" -> push(body);
            case "pipeline" -> pipeline(body);
            case "build" -> job(body);
            case "project_create",
                    "project_destroy",
                    "project_rename",
                    "project_transfer",
                    "project_update",
                    "user_add_to_team",
                    "user_remove_from_team",
                    "user_update_for_team" ->
                new HostEvent.RepositoryChanged(
                        projectId(body),
                        Fields.id(body.at("project_namespace_id")).orElse(null));
            case "user_add_to_group",
                    "user_remove_from_group",
                    "user_update_for_group",
                    "group_destroy",
                    "group_rename" ->
                new HostEvent.NamespaceChanged(Fields.id(body.at("group_id")).orElse(null));
            case "subgroup_create", "subgroup_destroy" ->
                new HostEvent.NamespaceChanged(
                        Fields.id(body.at("parent_group_id")).orElse(null));
            // A new group's id is none that we know, and its parent's is not given.
            case "group_create", "user_create", "user_destroy", "user_rename" -> new HostEvent.NamespaceChanged(null);
            default -> new HostEvent.Ignored();
        };
    }

    private static HostEvent.Subject mergeRequest(Json body) {
        Json request = body.at("object_attributes");
        String target = Fields.id(request.at("target_project_id")).orElseGet(() -> projectId(body));
        long number = request.at("iid").number();
        return REVIEW_ACTIONS.contains(request.at("action").textOrEmpty())
                ? new HostEvent.ReviewsChanged(target, null, number)
                : new HostEvent.MergeRequestChanged(target, null, number);
    }

    private static HostEvent.Subject push(Json body) {
        String ref = body.at("ref").text();
        return ref.startsWith(BRANCHES)
                ? new HostEvent.BranchChanged(projectId(body), null, ref.substring(BRANCHES.length()))
                : new HostEvent.Ignored();
    }

    /** A number means something only in the target project, and the pipeline may run in a fork. */
    private static HostEvent.Subject pipeline(Json body) {
        Json pipeline = body.at("object_attributes");
        Json request = body.at("merge_request");
        return new HostEvent.PipelineChanged(
                Fields.id(request.at("target_project_id")).orElseGet(() -> projectId(body)),
                pipeline.at("sha").text(),
                Fields.present(request.at("iid"))
                        .map(Json::number)
                        .or(() -> number(pipeline.at("ref")))
                        .orElse(null),
                pipeline.id(),
                pipeline.at("status").textOrEmpty().equals("success"));
    }

    private static HostEvent.Subject job(Json body) {
        return ENDINGS.contains(body.at("build_status").textOrEmpty())
                ? new HostEvent.ChecksChanged(
                        projectId(body),
                        body.at("sha").text(),
                        number(body.at("ref")).orElse(null))
                : new HostEvent.Ignored();
    }

    private static Optional<Long> number(Json ref) {
        Matcher match = MERGE_REQUEST_REF.matcher(ref.textOrEmpty());
        return match.matches() ? Optional.of(Long.valueOf(match.group(1))) : Optional.empty();
    }

    private static String projectId(Json body) {
        return Fields.id(body.at("project_id"))
                .orElseGet(() -> body.at("project").id());
    }
}
