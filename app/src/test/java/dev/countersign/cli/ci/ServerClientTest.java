package dev.countersign.cli.ci;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;

class ServerClientTest {
    private final AtomicInteger requests = new AtomicInteger();

    private StubServer refusing(int times, String retryAfter) throws IOException {
        return new StubServer(exchange -> {
            boolean refused = requests.incrementAndGet() <= times;
            byte[] body = (refused
                            ? "{\"errors\": [{\"message\": \"Past the rate limit.\"}]}"
                            : "{\"data\": {\"ok\": true}}")
                    .getBytes(UTF_8);
            exchange.getResponseHeaders().add("Retry-After", retryAfter);
            exchange.sendResponseHeaders(refused ? 429 : 200, body.length);
            exchange.getResponseBody().write(body);
        });
    }

    @Test
    void aRateLimitIsWaitedOut() throws IOException {
        try (StubServer server = refusing(2, "1")) {
            JsonNode data = new ServerClient(server.url(), "token").query("{ ok }", Map.of());

            assertThat(data.get("ok").asBoolean()).isTrue();
            assertThat(requests).hasValue(3);
        }
    }

    @Test
    void aServerThatAsksForTooLongAWaitIsNotAskedAgain() throws IOException {
        try (StubServer server = refusing(1, "3600")) {
            assertThatThrownBy(() -> new ServerClient(server.url(), "token").query("{ ok }", Map.of()))
                    .isInstanceOfSatisfying(
                            ServerException.class,
                            e -> assertThat(e.isPassing()).isFalse())
                    .hasMessage("Past the rate limit.");
            assertThat(requests).hasValue(1);
        }
    }
}
