package dev.countersign.hosts.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostMergeRequest;
import dev.countersign.hosts.HostStatus;
import dev.countersign.hosts.Received;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.StubServer;
import dev.countersign.testing.fake.FakeServer;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.node.ObjectNode;

class GitLabWebhooksTest {
    @RegisterExtension
    final Scene scene = new Scene();

    private final String secret = scene.adapter.newWebhookSecret();
    private final List<Received> received = new CopyOnWriteArrayList<>();
    private final StubServer receiver;

    GitLabWebhooksTest() throws IOException {
        receiver = new StubServer(exchange -> {
            received.add(new Received(
                    exchange.getRequestHeaders()::getFirst,
                    exchange.getRequestBody().readAllBytes()));
            exchange.sendResponseHeaders(204, -1);
        });
    }

    @AfterEach
    void close() {
        receiver.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void signsWhereGitLabCanAndSendsThePlainSecretOnlyElsewhere(boolean current) {
        scene.site.current = current;
        watch(secret);
        scene.push("a", "x");
        scene.gitlab.webhooks().await();
        assertThat(received).singleElement().satisfies(delivery -> {
            assertThat(scene.adapter.isAuthentic(delivery, secret)).isTrue();
            assertThat(delivery.header("X-Gitlab-Token")).isEqualTo(current ? null : secret);
        });
        assertThat(scene.callsOf(() -> watch(secret))).containsExactly("GET");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{\"pipeline_events\": false}",
                "{\"note_events\": false}",
                "{\"push_events_branch_filter\": \"main\"}",
                "{\"alert_status\": \"disabled\"}",
                "{\"custom_webhook_template\": \"{}\"}"
            })
    void replacesAHookThatWouldLoseEvents(String damage) {
        watch(secret);
        ObjectNode sound = scene.project.hooks.get(0).deepCopy().without("id");
        scene.project.hooks.get(0).setAll((ObjectNode) FakeServer.JSON.readTree(damage));
        watch(secret);
        assertThat(scene.project.hooks)
                .map(hook -> hook.deepCopy().without("id"))
                .containsExactly(sound);
    }

    @Test
    void dropsDuplicatesFollowsANewSecretAndLeavesOthersHooks() {
        watch(secret);
        ObjectNode first = scene.project.hooks.get(0);
        scene.project.hooks.add(first.deepCopy().put("id", 1));
        scene.project.hooks.add(first.deepCopy().put("id", 2).put("url", receiver.url() + "/theirs"));
        watch(secret);
        assertThat(scene.project.hooks).hasSize(2);
        String next = scene.adapter.newWebhookSecret();
        watch(next);
        assertThat(scene.project.hooks)
                .map(hook -> hook.path("signing_token").asString())
                .containsExactly(secret, next);
    }

    @Test
    void ourOwnStatusComesBackAsAPipelineEventAndOurCommentAsOurWriting() {
        HostMergeRequest request = scene.read(scene.open());
        watch(secret);
        scene.post(request, HostStatus.State.SUCCESS, "");
        String comment = scene.host.putComment(scene.repository, request.number(), null, "Approved");
        scene.gitlab.webhooks().await();
        String pipeline = scene.read(request.number()).pipeline().id();
        assertThat(received)
                .map(delivery ->
                        scene.adapter.read(delivery, StatusContext.DEFAULT).subject())
                .satisfiesExactly(
                        first -> assertThat(first)
                                .isEqualTo(new HostEvent.PipelineChanged(
                                        scene.repo.id(), request.headSha(), null, pipeline, true)),
                        second -> assertThat(second)
                                .extracting("writing.commentId", "writing.sender.id")
                                .containsExactly(comment, scene.bot.id()));
    }

    private void watch(String with) {
        scene.host.watch(scene.repository, receiver.url(), with);
    }
}
