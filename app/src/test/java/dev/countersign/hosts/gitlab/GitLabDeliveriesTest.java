package dev.countersign.hosts.gitlab;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.countersign.hosts.HostAccount;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.MalformedDeliveryException;
import dev.countersign.hosts.Received;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.Programs;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GitLabDeliveriesTest {
    private final GitLabAdapter adapter = new GitLabAdapter(null, Clock.systemUTC());

    @Test
    void acceptsTheSecretTokenAndNoOther() {
        assertThat(isAuthentic(Map.of("X-Gitlab-Token", "secret"), "secret")).isTrue();
        assertThat(isAuthentic(Map.of("X-Gitlab-Token", "secre"), "secret")).isFalse();
        assertThat(isAuthentic(Map.of("X-Gitlab-Token", ""), "")).isFalse();
        assertThat(isAuthentic(Map.of(), "secret")).isFalse();
    }

    @Test
    void acceptsASignatureAmongSeveralAndNeverFallsBackFromAWrongOne() {
        // The key is 32 zero bytes, and the signature is openssl's for "id.1.{}".
        String secret = "whsec_" + "A".repeat(43) + "=";
        Map<String, String> headers = new HashMap<>(Map.of(
                "webhook-id",
                "id",
                "webhook-timestamp",
                "1",
                "webhook-signature",
                "v1,other v1,N4fbcxeXySTqgU5jBARZYZ9FtZCU8v2kuXqbrIx+RWg="));
        assertThat(isAuthentic(headers, secret)).isTrue();
        assertThat(isAuthentic(headers, adapter.newWebhookSecret())).isFalse();
        assertThat(isAuthentic(headers, "whsec_?")).isFalse();
        headers.putAll(Map.of("webhook-timestamp", "2", "X-Gitlab-Token", secret));
        assertThat(isAuthentic(headers, secret)).isFalse();
    }

    @Test
    void tellsDeliveriesApartByTheIdThatSurvivesAResend() {
        Map<String, String> headers =
                new HashMap<>(Map.of("X-Gitlab-Event", "Note Hook", "X-Gitlab-Event-UUID", "shared"));
        var delivery = new Received(headers::get, "{}".getBytes(UTF_8));
        assertThat(adapter.read(delivery, StatusContext.DEFAULT))
                .isEqualTo(new HostEvent(null, "Note Hook", new HostEvent.Ignored()));
        headers.put("Idempotency-Key", "key");
        assertThat(adapter.read(delivery, StatusContext.DEFAULT).deliveryId()).isEqualTo("key");
        headers.put("webhook-id", "id");
        assertThat(adapter.read(delivery, StatusContext.DEFAULT).deliveryId()).isEqualTo("id");
    }

    @ParameterizedTest
    @ValueSource(strings = {"approval", "approved", "unapproval", "unapproved"})
    void anApprovalChangesOnlyReviews(String action) {
        assertThat(subject(
                        "{'object_kind': 'merge_request', 'object_attributes': {'iid': 2, 'target_project_id': 1, 'action': '"
                                + action + "'}}"))
                .isEqualTo(new HostEvent.ReviewsChanged("1", null, 2));
    }

    @Test
    void takesTheUserOfAnEditForItsEditorOnlyIfTheNoteSaysSo() {
        String note = """
                {'object_kind': 'note', 'project_id': 1, 'user': {'username': 'ann'}, 'merge_request': {'iid': 2},
                 'object_attributes': {'id': 9, 'note': 'Yes', 'author_id': 5, 'action': 'update', 'updated_by_id': %d,
                   'updated_at': '2026-01-01T01:00:00.900+01:00', 'noteable_type': '%s', 'type': '%s'}}""";
        var ann = new HostAccount("5", "ann", "ann");

        assertThat(subject(note.formatted(5, "MergeRequest", "DiscussionNote")))
                .isEqualTo(new HostEvent.CommentChanged(
                        "1",
                        null,
                        2,
                        new HostEvent.Writing(
                                "9",
                                ann,
                                ann,
                                "Yes",
                                HostEvent.Writing.Kind.EDITED,
                                Instant.parse("2026-01-01T00:00:00Z"))));
        assertThat(subject(note.formatted(6, "MergeRequest", "")))
                .isEqualTo(new HostEvent.CommentChanged("1", null, 2, null));
        assertThat(List.of(
                        subject(note.formatted(5, "MergeRequest", "DiffNote")),
                        subject(note.formatted(5, "Issue", ""))))
                .containsOnly(new HostEvent.Ignored());
    }

    @Test
    void routesWhatEachKindOfHookSends() {
        Map.of(
                        "{'object_kind': 'push', 'project_id': 1, 'ref': 'refs/heads/a/b'}",
                                new HostEvent.BranchChanged("1", null, "a/b"),
                        "{'object_kind': 'tag_push', 'project_id': 1, 'ref': 'refs/tags/v1'}", new HostEvent.Ignored(),
                        "{'object_kind': 'build', 'project_id': 1, 'sha': 'a', 'ref': 'refs/merge-requests/7/merge', 'build_status': 'failed'}",
                                new HostEvent.ChecksChanged("1", "a", 7L),
                        "{'object_kind': 'build', 'project_id': 1, 'sha': 'a', 'ref': 'main', 'build_status': 'success'}",
                                new HostEvent.ChecksChanged("1", "a", null),
                        "{'object_kind': 'build', 'build_status': 'running'}", new HostEvent.Ignored(),
                        "{'object_kind': 'pipeline', 'project': {'id': 9}, 'object_attributes': {'id': 3, 'sha': 'a'}, 'merge_request': {'iid': 2, 'target_project_id': 1}}",
                                new HostEvent.PipelineChanged("1", "a", 2L, "3", false),
                        "{'event_name': 'project_create', 'project_id': 1, 'project_namespace_id': 5}",
                                new HostEvent.RepositoryChanged("1", "5"),
                        "{'event_name': 'user_remove_from_team', 'project_id': 1}",
                                new HostEvent.RepositoryChanged("1", null),
                        "{'event_name': 'group_create', 'group_id': 6}", new HostEvent.NamespaceChanged(null),
                        "{'event_name': 'user_failed_login'}", new HostEvent.Ignored())
                .forEach((body, expected) -> assertThat(subject(body)).as(body).isEqualTo(expected));
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "[]", "{", "{'object_kind': 'merge_request'}", "{'object_kind': 'push', 'ref': 1}"})
    void refusesABodyThatIsNotWhatItsEventPromises(String body) {
        assertThatThrownBy(() -> subject(body)).isInstanceOf(MalformedDeliveryException.class);
    }

    @Test
    void readsEveryCapturedDelivery() throws IOException {
        Path folder = Programs.checkout().resolveSibling("shared/corpus/webhooks/gitlab");
        assumeTrue(Files.isDirectory(folder), "No captured deliveries beside the checkout");
        var grace = new HostAccount("51764", "grace-example", "Grace Example");
        Map<String, HostEvent.Subject> expected = new HashMap<>(Map.of(
                "job", new HostEvent.Ignored(),
                "note.merge_request",
                        new HostEvent.CommentChanged(
                                "4861503",
                                null,
                                1,
                                new HostEvent.Writing(
                                        "50772616",
                                        grace,
                                        grace,
                                        "lgtm",
                                        HostEvent.Writing.Kind.CREATED,
                                        Instant.parse("2017-12-10T17:05:14Z"))),
                "merge_request.open-with-labels", new HostEvent.MergeRequestChanged("14", null, 1),
                "merge_request.update", new HostEvent.MergeRequestChanged("44067058", null, 3),
                "pipeline",
                        new HostEvent.PipelineChanged("1", "bcbb5ec396a2c0f828686f14fac9b80b780504f2", 1L, "31", true),
                "push", new HostEvent.BranchChanged("4861503", null, "master"),
                "push.branch-deleted", new HostEvent.BranchChanged("4861503", null, "feature"),
                "system.merge_request", new HostEvent.MergeRequestChanged("14", null, 1),
                "system.project_transfer", new HostEvent.RepositoryChanged("73", null),
                "system.user_remove_from_group", new HostEvent.NamespaceChanged("78")));
        for (String action : List.of("open", "close", "reopen", "merge")) {
            expected.put("merge_request." + action, new HostEvent.MergeRequestChanged("4861503", null, 1));
        }
        Map<String, HostEvent.Subject> found = new HashMap<>();
        for (File file : folder.toFile().listFiles((any, name) -> name.endsWith(".json"))) {
            found.put(
                    file.getName().replace(".json", ""),
                    adapter.subject("Hook", Files.readAllBytes(file.toPath()), StatusContext.DEFAULT));
        }
        assertThat(found).isEqualTo(expected);
    }

    private boolean isAuthentic(Map<String, String> headers, String secret) {
        return adapter.isAuthentic(new Received(headers::get, "{}".getBytes(UTF_8)), secret);
    }

    private HostEvent.Subject subject(String body) {
        return adapter.subject("Hook", body.replace('\'', '"').getBytes(UTF_8), StatusContext.DEFAULT);
    }
}
