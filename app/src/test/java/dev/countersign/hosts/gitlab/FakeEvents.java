package dev.countersign.hosts.gitlab;

import static dev.countersign.hosts.gitlab.FakeAnswers.object;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.rest.Signatures;
import dev.countersign.testing.fake.FakeServer;
import java.net.URI;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import tools.jackson.databind.node.ObjectNode;

/** What project hooks send. */
record FakeEvents(FakeSite site) {
    void push(FakeProject project, String branch, String sha) {
        send(
                project,
                "Push Hook",
                "push_events",
                object(
                        "object_kind",
                        "push",
                        "event_name",
                        "push",
                        "project_id",
                        project.id,
                        "ref",
                        "refs/heads/" + branch,
                        "after",
                        sha));
    }

    void mergeRequest(FakeMergeRequest request, String action) {
        Map<String, Object> attributes = reference(request);
        attributes.put("action", action);
        send(
                request.target,
                "Merge Request Hook",
                "merge_requests_events",
                object("object_kind", "merge_request", "object_attributes", attributes));
    }

    /** The user is the note's author, whoever edited it. */
    void note(FakeMergeRequest request, FakeMergeRequest.Note note) {
        FakeMergeRequest.Edit edit = request.edits.get(note.id());
        var attributes = object(
                "id",
                note.id(),
                "note",
                note.body(),
                "noteable_type",
                "MergeRequest",
                "type",
                request.lineNotes.contains(note.id()) ? "DiffNote" : null,
                "author_id",
                Long.valueOf(note.author().id()),
                "updated_by_id",
                edit == null ? null : Long.valueOf(edit.by().id()),
                "created_at",
                note.createdAt(),
                "updated_at",
                edit == null ? note.createdAt() : edit.at(),
                "action",
                edit == null ? "create" : "update");
        send(
                request.target,
                "Note Hook",
                "note_events",
                object(
                        "object_kind",
                        "note",
                        "project_id",
                        request.target.id,
                        "object_attributes",
                        attributes,
                        "user",
                        site.json(note.author()),
                        "merge_request",
                        reference(request)));
    }

    /** Only a merge request's own pipeline names it; a branch pipeline does not. */
    void pipeline(FakePipeline pipeline) {
        Map<String, Object> attributes = pipeline.json();
        attributes.put("ref", pipeline.branch());
        send(
                pipeline.project,
                "Pipeline Hook",
                "pipeline_events",
                object(
                        "object_kind",
                        "pipeline",
                        "object_attributes",
                        attributes,
                        "merge_request",
                        pipeline.request == null ? null : reference(pipeline.request)));
    }

    void job(FakePipeline pipeline, FakeJob job) {
        send(
                pipeline.project,
                "Job Hook",
                "job_events",
                object(
                        "object_kind",
                        "build",
                        "project_id",
                        pipeline.project.id,
                        "ref",
                        pipeline.ref,
                        "sha",
                        pipeline.sha,
                        "pipeline_id",
                        pipeline.id,
                        "build_id",
                        job.id,
                        "build_name",
                        job.name,
                        "build_status",
                        job.status));
    }

    private static Map<String, Object> reference(FakeMergeRequest request) {
        return object(
                "id",
                request.id,
                "iid",
                request.number,
                "source_project_id",
                request.source.id,
                "target_project_id",
                request.target.id,
                "state",
                request.state);
    }

    private void send(FakeProject project, String event, String trigger, Map<String, Object> body) {
        body.put("project", object("id", project.id, "path_with_namespace", project.fullPath()));
        byte[] bytes = FakeServer.JSON.writeValueAsBytes(body);
        for (ObjectNode hook : project.hooks) {
            if (hook.path(trigger).asBoolean(false)
                    && hook.path("alert_status").asString().equals("executable")) {
                site.webhooks.send(
                        URI.create(hook.path("url").asString()), headers(hook, event, bytes), bytes, status -> {});
            }
        }
    }

    private Map<String, String> headers(ObjectNode hook, String event, byte[] body) {
        String id = UUID.randomUUID().toString();
        String timestamp = "" + Instant.now().getEpochSecond();
        Map<String, String> headers = new HashMap<>(Map.of(
                "Content-Type",
                "application/json",
                "X-Gitlab-Event",
                event,
                "X-Gitlab-Event-UUID",
                UUID.randomUUID().toString(),
                "Idempotency-Key",
                id));
        if (site.current) {
            headers.putAll(Map.of("webhook-id", id, "webhook-timestamp", timestamp));
        }
        if (hook.has("token")) {
            headers.put("X-Gitlab-Token", hook.path("token").asString());
        }
        if (hook.has("signing_token")) {
            byte[] key = Base64.getDecoder()
                    .decode(hook.path("signing_token").asString().replace("whsec_", ""));
            byte[] signed = (id + "." + timestamp + "." + new String(body, UTF_8)).getBytes(UTF_8);
            headers.put("webhook-signature", "v1," + Base64.getEncoder().encodeToString(Signatures.hmac(key, signed)));
        }
        return headers;
    }
}
