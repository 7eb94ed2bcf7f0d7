package dev.countersign.hosts.gitlab;

import static org.assertj.core.api.Assertions.assertThat;

import dev.countersign.hosts.HostComment;
import dev.countersign.hosts.HostException.Reason;
import dev.countersign.testing.fake.FakeHost.Account;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What GitLab lists among a merge request's notes that is no comment on it. */
class GitLabDiscussionsTest {
    @RegisterExtension
    final Scene scene = new Scene();

    @Test
    void leavesOutCommentsOnCommitsAndThoseOfDeletedAccounts() {
        long number = scene.open();
        Account ghost = scene.gitlab.user("ghost1");
        scene.site.displayNames.put(ghost, "Ghost User");
        scene.repo.comment(number, ghost, "Left out");
        scene.project
                .request(number)
                .commitNotes
                .add(new FakeMergeRequest.Note(1, scene.reviewer, "Left out", false, scene.site.now()));
        assertThat(scene.callsOf(() -> scene.host.discussion(scene.repository, number)))
                .hasSize(1);
        List<String> ids = IntStream.range(0, 150)
                .mapToObj(i -> scene.repo.comment(number, scene.writer, "" + i))
                .toList();

        assertThat(scene.host.discussion(scene.repository, number).orElseThrow().comments())
                .extracting(HostComment::id)
                .isEqualTo(ids);
    }

    @Test
    void aDiscussionThatIsHiddenOrFailsIsNotAnEmptyOne() {
        long number = scene.open();
        assertThat(scene.host.discussion(scene.repository, number + 1)).isEmpty();
        assertThat(scene.as(scene.gitlab.user("stranger"), "api").discussion(scene.repository, number))
                .isEmpty();

        scene.server.interfere(request -> Response.json(200, Map.of("errors", List.of(Map.of("message", "Timeout")))));
        Scene.assertFails(
                Reason.UNAVAILABLE, "list the comments", () -> scene.host.discussion(scene.repository, number));
    }
}
