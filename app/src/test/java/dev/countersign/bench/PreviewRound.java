package dev.countersign.bench;

import dev.countersign.engine.gitlab.PolicyFile;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JsonNode;

/** Previews a draft that every merge request fails, under the same live events as when it is saved. */
final class PreviewRound {
    private PreviewRound() {}

    /** From the mutation until the preview has finished. A wrong result ends the benchmark. */
    static Duration run(Subject subject, Subject neighbour, List<String> policies) throws Exception {
        subject.database().rest();
        LiveEvents here = new LiveEvents(subject, Round.LIVE_EVENTS_PER_SECOND);
        LiveEvents elsewhere = new LiveEvents(neighbour, Round.LIVE_EVENTS_PER_SECOND);
        long start = System.nanoTime();

        Map<String, String> file = Map.of("path", PolicyFile.PATH, "content", Subject.file(policies));
        JsonNode id = subject.owner()
                .mutate(
                        "policyPreviewCreate",
                        Map.of("fullPath", "acme", "files", List.of(file)),
                        "policyPreview { id }")
                .at("/policyPreview/id");
        String unfinished = "policy_previews where organization_id = ? and finished_at is null";
        while (subject.database().count(unfinished, subject.key()) > 0) {
            Thread.sleep(50);
        }
        Duration took = Duration.ofNanos(System.nanoTime() - start);
        here.stop();
        elsewhere.stop();

        JsonNode found = subject.owner().send("""
                        query($id: ID!) { policyPreview(id: $id) { error scopeChanges(direction: ENTERS) { count }
                          verdictChanges(effect: BLOCKS) { count nodes { reasons { policyName } } } } }""", Map.of("id", id.asString())).get("policyPreview");
        Round.check(found.get("error").isNull(), "the preview is complete");
        Round.check(
                found.at("/scopeChanges/count").asInt() == subject.projects(), "every project would enter the scope");
        long blocked = subject.database().count("""
                policy_preview_verdicts v join merge_requests m on (m.organization_id, m.id) = (v.organization_id, merge_request_id)
                where v.organization_id = ? and iid <= ? and before = 'APPROVED' and after = 'PENDING'""", subject.key(), Estate.MERGE_REQUESTS_PER_PROJECT);
        Round.check(blocked == subject.mergeRequests(), "every merge request would be blocked: " + blocked + " would");
        subject.owner().mutate("policyPreviewDelete", Map.of("id", id.asString()), "");
        return took;
    }
}
