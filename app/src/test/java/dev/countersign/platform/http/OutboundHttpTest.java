package dev.countersign.platform.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class OutboundHttpTest {
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));
    private final AtomicInteger requests = new AtomicInteger();

    @EnableConfigurationProperties(OutboundProperties.class)
    static class Settings {}

    @AfterEach
    void close() {
        http.close();
    }

    @Test
    void reachesLoopbackOnlyWhenTheSettingNamesIt() throws IOException {
        var runner = new ApplicationContextRunner().withUserConfiguration(Settings.class, OutboundHttp.class);
        try (var server = answering(204)) {
            runner.run(context -> assertThatThrownBy(
                            () -> context.getBean(OutboundHttp.class).send(request("GET", server)))
                    .isInstanceOf(AddressRefusedException.class));
            assertThat(requests).hasValue(0);
            runner.withPropertyValues("countersign.outbound.allow=git.test,loopback")
                    .run(context -> assertThat(context.getBean(OutboundHttp.class)
                                    .send(request("GET", server))
                                    .status())
                            .isEqualTo(204));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {302, 307, 429, 503})
    void neitherFollowsNorRepeats(int status) throws IOException {
        try (var server = answering(status)) {
            assertThat(http.send(request("POST", server)).status()).isEqualTo(status);
            assertThat(requests).hasValue(1);
        }
    }

    @Test
    void reusesAConnectionButNoCookie() throws IOException {
        List<String> seen = new CopyOnWriteArrayList<>();
        try (var server = new StubServer(exchange -> {
            seen.add(exchange.getRemoteAddress() + " "
                    + exchange.getRequestHeaders().getFirst("Cookie"));
            exchange.getResponseHeaders().add("Set-Cookie", "session=1");
            exchange.sendResponseHeaders(200, 10);
            exchange.getResponseBody().write(new byte[10]);
        })) {
            assertThat(http.send(request("GET", server)).cut()).isFalse();
            http.send(request("GET", server));
            assertThat(seen).hasSize(2).containsOnly(seen.get(0));
        }
    }

    @Test
    void cutsAnEndlessAnswer() throws IOException {
        try (var server = endless(1024, Duration.ZERO)) {
            OutboundResponse response = http.send(request("GET", server));
            assertThat(response.body()).hasSize(10);
            assertThat(response.cut()).isTrue();
        }
    }

    @Test
    void givesUpOnAnAnswerThatDrips() throws IOException {
        var resolver = new CheckingResolver(new AllowList(List.of("loopback")), InetAddress::getAllByName);
        try (var impatient = new OutboundHttp(resolver, Duration.ofSeconds(1));
                var server = endless(1, Duration.ofMillis(400))) {
            assertThatThrownBy(() -> impatient.send(request("GET", server))).hasMessage("No whole answer within 1 s");
        }
    }

    @Test
    void failsOnAnAnswerThatBreaksOff() throws IOException {
        try (var server = new StubServer(exchange -> {
            exchange.sendResponseHeaders(200, 9);
            exchange.getResponseBody().write(1);
            exchange.getResponseBody().flush();
            throw new IOException("Broken on purpose");
        })) {
            assertThatThrownBy(() -> http.send(request("GET", server))).isInstanceOf(IOException.class);
        }
    }

    private StubServer answering(int status) throws IOException {
        return new StubServer(exchange -> {
            requests.incrementAndGet();
            exchange.getResponseHeaders().add("Location", "/elsewhere");
            exchange.sendResponseHeaders(status, -1);
        });
    }

    private static StubServer endless(int bytes, Duration pause) throws IOException {
        return new StubServer(exchange -> {
            exchange.sendResponseHeaders(200, 0);
            while (true) {
                exchange.getResponseBody().write(new byte[bytes]);
                exchange.getResponseBody().flush();
                LockSupport.parkNanos(pause.toNanos());
            }
        });
    }

    private static OutboundRequest request(String method, StubServer server) {
        return new OutboundRequest(method, server.url(), Map.of(), null, 10);
    }
}
