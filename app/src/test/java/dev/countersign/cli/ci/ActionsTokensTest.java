package dev.countersign.cli.ci;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.testing.fake.FakeServer;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

class ActionsTokensTest {
    @Test
    void asksForTheAudienceWithTheJobsSecret() {
        try (FakeServer actions = new FakeServer((request, routes) -> routes.apply(request))) {
            actions.route(
                    "GET",
                    "/token",
                    request -> request.header("Authorization").equals("Bearer s3cret")
                            ? FakeServer.Response.json(
                                    200,
                                    Map.of("value", "for " + request.query().get("audience")))
                            : FakeServer.Response.empty(401));
            Function<String, Optional<String>> ask = secret -> ActionsTokens.request(
                    Map.of(
                            "ACTIONS_ID_TOKEN_REQUEST_URL",
                            actions.url() + "/token?api-version=2.0",
                            "ACTIONS_ID_TOKEN_REQUEST_TOKEN",
                            secret),
                    "countersign:a&b");

            assertThat(ask.apply("s3cret")).contains("for countersign:a&b");
            assertThat(ask.apply("")).as("as in a fork's pull request").isEmpty();
            assertThatThrownBy(() -> ask.apply("wrong"))
                    .isInstanceOf(ServerException.class)
                    .hasMessageContaining("answered 401");
        }
    }
}
