package dev.countersign.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.countersign.hosts.gitea.Relay;
import dev.countersign.testing.Gitea;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;

/** A real Gitea behind a relay that fails on demand, and notes every commit that is sent a success. */
final class AilingHost implements AutoCloseable {
    enum Ailment {
        NONE,
        ERRORS,
        /** It does what was asked, and then answers 500. */
        LOST_ANSWERS,
        RATE_LIMIT,
        SLOW
    }

    volatile Ailment ailment = Ailment.NONE;

    /** Calls whose path matches fail whatever the ailment. */
    volatile String alwaysFailing = "";

    final Map<Ailment, Integer> calls = new ConcurrentHashMap<>();

    private final StubServer server;

    /** The listener is told of a success before Gitea is. */
    AilingHost(Gitea gitea, Consumer<String> onSuccess) throws IOException {
        Relay relay = new Relay(gitea.url());
        server = new StubServer(exchange -> {
            Ailment now = ailment;
            calls.merge(now, 1, Integer::sum);
            String path = exchange.getRequestURI().getPath();
            byte[] body = exchange.getRequestBody().readAllBytes();
            if (path.contains("/statuses/") && new String(body, UTF_8).contains("\"success\"")) {
                onSuccess.accept(path.substring(path.lastIndexOf('/') + 1));
            }
            if (now == Ailment.RATE_LIMIT) {
                exchange.getResponseHeaders().set("Retry-After", "1");
                exchange.sendResponseHeaders(429, -1);
            } else if (now == Ailment.ERRORS || path.matches(alwaysFailing)) {
                exchange.sendResponseHeaders(500, -1);
            } else if (now == Ailment.LOST_ANSWERS && body.length > 0) {
                relay.send(exchange, body);
                exchange.sendResponseHeaders(500, -1);
            } else {
                LockSupport.parkNanos(
                        now == Ailment.SLOW ? Duration.ofMillis(700).toNanos() : 0);
                relay.pass(exchange, body, answer -> answer);
            }
        });
    }

    URI url() {
        return server.url();
    }

    @Override
    public void close() {
        server.close();
    }
}
