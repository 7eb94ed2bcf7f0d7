package dev.countersign.hosts.github;

import static dev.countersign.hosts.github.Rig.assertFails;
import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.GitHost;
import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostEvent;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.hosts.Received;
import dev.countersign.hosts.StatusContext;
import dev.countersign.testing.fake.FakeServer.Response;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The App's webhook, with a receiver on the fake's own server. */
class WebhooksTest {
    @RegisterExtension
    final Rig rig = new Rig();

    private final GitHost host = rig.host();
    private final URI address = rig.fake.server().url().resolve("/receiver");
    private final List<HostEvent> received = new CopyOnWriteArrayList<>();

    @BeforeEach
    void listen() {
        rig.fake.server().route("POST", address.getPath(), request -> {
            Received delivery = new Received(request::header, request.body());
            assertThat(rig.adapter.isAuthentic(delivery, "secret")).isTrue();
            received.add(rig.adapter.read(delivery, StatusContext.DEFAULT));
            return Response.empty(202);
        });
    }

    @Test
    void namesWhatTheAppLacksBeforeItChangesAnything() {
        rig.world.permissions.put("statuses", "read");
        rig.world.hook.events.remove("merge_group");

        assertFails(
                Reason.REFUSED,
                "lacks the permission Commit statuses (write), the event merge_group.",
                () -> host.installWebhook("acme", address, "secret"));
        assertFails(Reason.REFUSED, "not installed on other", () -> host.installWebhook("other", address, "secret"));
        assertThat(host.hasWebhook("acme", address)).isFalse();
    }

    @Test
    void tellsWhoEditedACommentAndIsNotWholeWithoutThatEvent() {
        long number = rig.open("work");
        String id = rig.repo.comment(number, rig.reviewer, "First");
        host.installWebhook("acme", address, "secret");

        rig.repo.editComment(number, id, rig.writer, "Changed");
        HostComment comment =
                host.discussion(rig.repository, number).orElseThrow().comments().get(0);
        rig.repo.deleteComment(number, id, rig.writer);
        rig.fake.webhooks().await();

        assertThat(received)
                .extracting(event -> ((HostEvent.CommentChanged) event.subject()).writing())
                .containsExactly(
                        new HostEvent.Writing(
                                id,
                                comment.writer(),
                                comment.edit().editor(),
                                "Changed",
                                HostEvent.Writing.Kind.EDITED,
                                comment.edit().at()),
                        new HostEvent.Writing(
                                id,
                                comment.writer(),
                                comment.edit().editor(),
                                "Changed",
                                HostEvent.Writing.Kind.DELETED,
                                comment.edit().at()));

        rig.world.hook.events.remove("issue_comment");
        rig.world.permissions.remove("issues");
        assertThat(host.hasWebhook("acme", address)).isFalse();
        assertFails(
                Reason.REFUSED,
                "the permission Issues (read), the event issue_comment.",
                () -> host.installWebhook("acme", address, "secret"));
    }

    @Test
    void sendsAgainOnlyWhatNeverArrived() {
        host.installWebhook("acme", address, "secret");
        assertThat(host.hasWebhook("acme", address)).isTrue();
        push("lost", /* arrives= */ false);
        IntStream.range(0, 100)
                .forEach(i -> rig.world.hook.log.add(
                        0,
                        new Hook.Attempt(World.nextId(), "g" + i, "ping", new byte[0], false, rig.world.now(), 200)));
        push("seen", /* arrives= */ true);

        redeliver(redeliver(null));

        assertThat(received)
                .extracting(event -> ((HostEvent.BranchChanged) event.subject()).branch())
                .containsExactly("seen", "lost");
    }

    @Test
    void givesUpAfterThreeMoreAttemptsAndMovesOn() {
        host.installWebhook("acme", address, "secret");
        push("lost", /* arrives= */ false);
        Instant lostAt = rig.world.now();

        Instant since = null;
        for (int minute = 1; minute <= 8; minute++) {
            rig.world.ahead = Duration.ofMinutes(minute);
            since = redeliver(since);
        }

        assertThat(rig.world.hook.log).hasSize(4);
        assertThat(since).isAfter(lostAt);
    }

    private void push(String branch, boolean arrives) {
        rig.fake.webhooks().lose(!arrives);
        rig.push(branch, Map.of("a", "x"));
        rig.fake.webhooks().await();
    }

    private Instant redeliver(Instant since) {
        Instant next = host.redeliver(since);
        rig.fake.webhooks().await();
        return next;
    }
}
