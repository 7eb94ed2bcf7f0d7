package dev.countersign.hosts.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostException;
import dev.countersign.hosts.rest.FlatSettings;
import dev.countersign.testing.fake.FakeServer;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What is particular to GitLab in connecting and leaving. */
class GitLabRolloutTest {
    @RegisterExtension
    final Scene scene = new Scene();

    @Test
    void namesTheScopeAndTheRoleThatATokenLacks() {
        assertThat(scene.as(scene.writer, "read_api").missingRights("acme"))
                .zipSatisfy(
                        List.of("scope api", "Maintainer role"),
                        (sentence, words) -> assertThat(sentence).contains(words));
        assertThat(scene.as(scene.bot, "read_user").missingRights("acme"))
                .containsExactly("The token lacks the scope api.");
    }

    @Test
    void removesOnlyTheWebhookToOurAddress() {
        URI ours = scene.server.url().resolve("/ours");
        URI theirs = scene.server.url().resolve("/theirs");
        Stream.of(ours, theirs).forEach(address -> scene.host.watch(scene.repository, address, "secret"));

        scene.host.unwatch(scene.repository, ours);
        scene.host.unwatch(scene.repository, ours);

        assertThat(scene.project.hooks).map(hook -> hook.path("url").asString()).containsExactly(theirs.toString());
    }

    @Test
    void aSecondTryPutsBackARuleThatTheFirstLeftUnderItsCover() {
        scene.project.rules.add(new FakeRule(1, "main", 30, 30, /* force= */ true, /* inherited= */ false));
        var before = scene.host.gateSettings(scene.repository, "main");
        scene.host.restrictPushes(scene.repository, "main", Set.of());
        Runnable restore = () -> scene.host.setGateSettings(scene.repository, "rule main", before.get("rule main"));
        scene.server.interfere(request -> request.method().equals("POST")
                        && request.json().path("name").asString().equals("main")
                ? FakeServer.Response.empty(403)
                : null);
        Scene.assertFails(HostException.Reason.REFUSED, "'main**' protects", restore);

        scene.server.behave();
        restore.run();

        assertThat(scene.host.gateSettings(scene.repository, "main")).isEqualTo(before);
    }

    @Test
    void onAPaidTierANamedPusherIsPutBackInPlace() {
        var noOne = FakeAnswers.object("id", 1, "access_level", 0);
        var rule = FakeAnswers.object(
                "id", 1, "name", "main", "allow_force_push", false, "push_access_levels", List.of(noOne));
        List<String> patches = new CopyOnWriteArrayList<>();
        scene.server.interfere(request -> {
            if (request.method().equals("PATCH")) {
                patches.add(request.json().path("allowed_to_push").toString());
                rule.put(
                        "push_access_levels",
                        List.of(noOne, FakeAnswers.object("id", 2, "access_level", 40, "user_id", 7)));
                return FakeAnswers.ok(rule);
            }
            return request.path().endsWith("/protected_branches") ? FakeAnswers.ok(List.of(rule)) : null;
        });
        Map<String, String> settings =
                new HashMap<>(scene.host.gateSettings(scene.repository, "main").get("rule main"));
        settings.put("push/user_id 7", FlatSettings.PRESENT);

        assertThat(scene.callsOf(() -> scene.host.setGateSettings(scene.repository, "rule main", settings)))
                .containsExactly("GET", "PATCH");
        assertThat(patches).containsExactly("[{\"user_id\":7}]");
        assertThat(scene.host.gateSettings(scene.repository, "main")).containsEntry("rule main", settings);
    }
}
