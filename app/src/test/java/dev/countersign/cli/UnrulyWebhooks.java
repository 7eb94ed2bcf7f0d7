package dev.countersign.cli;

import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Stands where a load balancer would. It passes each delivery on twice, out of order, to any server, until one acknowledges it. */
final class UnrulyWebhooks implements AutoCloseable {
    private static final int MOST_MILLIS_LATE = 600;

    final Set<String> acknowledged = ConcurrentHashMap.newKeySet();

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final ScheduledExecutorService senders = Executors.newScheduledThreadPool(8);
    private final AtomicInteger underWay = new AtomicInteger();
    private final Random random = new Random(12);
    private final List<Integer> ports;
    private final StubServer server;

    UnrulyWebhooks(List<Integer> ports) throws IOException {
        this.ports = ports;
        server = new StubServer(exchange -> {
            HttpRequest.Builder request = HttpRequest.newBuilder()
                    .timeout(Duration.ofSeconds(3))
                    .POST(HttpRequest.BodyPublishers.ofByteArray(
                            exchange.getRequestBody().readAllBytes()));
            exchange.getRequestHeaders().forEach((name, values) -> {
                if (name.matches("(?i)x-gitea-.*|content-type")) {
                    request.header(name, values.get(0));
                }
            });
            underWay.addAndGet(2);
            later(request.copy(), exchange.getRequestURI().getPath());
            later(request.copy(), exchange.getRequestURI().getPath());
            exchange.sendResponseHeaders(202, -1);
        });
    }

    URI url() {
        return server.url();
    }

    boolean isIdle() {
        return underWay.get() == 0;
    }

    private void later(HttpRequest.Builder request, String path) {
        var unused =
                senders.schedule(() -> send(request, path), random.nextInt(MOST_MILLIS_LATE), TimeUnit.MILLISECONDS);
    }

    private void send(HttpRequest.Builder builder, String path) {
        HttpRequest request = builder.uri(
                        URI.create("http://127.0.0.1:" + ports.get(random.nextInt(ports.size())) + path))
                .build();
        int status = http.sendAsync(request, HttpResponse.BodyHandlers.discarding())
                .thenApply(HttpResponse::statusCode)
                .exceptionally(noAnswer -> 0)
                .join();
        if (status / 100 == 2) {
            acknowledged.add(request.headers().firstValue("X-Gitea-Delivery").orElseThrow());
            underWay.decrementAndGet();
        } else {
            later(builder, path);
        }
    }

    @Override
    public void close() {
        server.close();
        senders.shutdownNow();
    }
}
