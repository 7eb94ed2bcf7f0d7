package dev.countersign.hosts.github;

import static dev.countersign.testing.fake.FakeServer.JSON;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.hosts.HostException;
import dev.countersign.testing.fake.FakeServer.Response;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shows that the fake's checks have teeth. */
class DescriptionTest {
    private static final String STATUSES = "/repos/{owner}/{repo}/statuses/{sha}";
    private static final Map<String, String> PATH = Map.of("owner", "o", "repo", "r", "sha", "s");

    @RegisterExtension
    final Rig rig = new Rig();

    private final Description.Operation postStatus = Description.get().operation("POST", STATUSES);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{}",
                "{\"state\": \"green\"}",
                "{\"state\": \"success\", \"contxt\": \"a\"}",
                "{\"state\": \"success\", \"context\": 1}"
            })
    void rejectsAWrongBody(String body) {
        postStatus.checkRequest(PATH, "{\"state\": \"success\"}".getBytes(UTF_8));
        assertThatThrownBy(() -> postStatus.checkRequest(PATH, body.getBytes(UTF_8)))
                .isInstanceOf(AssertionError.class);
    }

    @Test
    void rejectsWhatIsNotDescribed() {
        var pulls = Description.get().operation("GET", "/repos/{owner}/{repo}/pulls");
        assertThatThrownBy(() -> Description.get().operation("GET", "/repositories/{id}"))
                .isInstanceOf(AssertionError.class);
        assertThatThrownBy(() -> pulls.checkRequest(Map.of("owner", "o", "repo", "r", "limit", "1"), new byte[0]))
                .hasMessageContaining("limit");
        assertThatThrownBy(() -> pulls.checkRequest(Map.of("owner", "o", "repo", "r", "state", "merged"), new byte[0]))
                .hasMessageContaining("state");
        assertThatThrownBy(
                        () -> GraphqlSchema.answer("{ repository(owner: \"o\") { queue } }", JSON.createObjectNode()))
                .hasMessageContaining("Repository has no field queue");
    }

    @Test
    void completesARightAnswerAndRejectsAWrongOne() {
        assertThat(JSON.readTree(postStatus
                                .complete(Response.json(201, Map.of("id", 1)))
                                .body())
                        .propertyNames())
                .contains("creator", "node_id");
        assertThatThrownBy(() -> postStatus.complete(Response.json(201, Map.of("id", "one"))))
                .hasMessageContaining("/id");
        assertThatThrownBy(() -> postStatus.complete(Response.json(200, Map.of("id", 1))))
                .hasMessageContaining("can answer 200");
    }

    @Test
    void theServerReportsWhatDidNotFit() {
        long number = rig.open("work");
        rig.repo.runOnMergeRequest(number).finish(true, Map.of());
        rig.state.checkRuns.add(new Repository.CheckRun(1, rig.repo.head(number), "ci", 1, 1, "splendid"));

        assertThatThrownBy(() -> rig.read(number)).isInstanceOf(HostException.class);
        assertThatThrownBy(rig.fake.server()::assertSound).hasMessageContaining("conclusion");
    }
}
