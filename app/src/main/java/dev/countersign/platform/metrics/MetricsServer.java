package dev.countersign.platform.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import dev.countersign.platform.StartupException;
import dev.countersign.platform.Transactions;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.autoconfigure.condition.ConditionalOnExpression;
import org.springframework.boot.context.event.ApplicationReadyEvent;
import org.springframework.context.event.EventListener;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;
import org.springframework.stereotype.Component;

/** Serves {@code /metrics}. Spring's own management port would take the health checks away from the main one. */
@Component
@ConditionalOnExpression("!'${countersign.metrics-port:}'.isBlank()")
final class MetricsServer implements AutoCloseable {
    private static final String TEXT_FORMAT = "text/plain; version=0.0.4; charset=utf-8";

    private final HttpServer server;
    private final ScheduledExecutorService threads =
            Executors.newScheduledThreadPool(3, new CustomizableThreadFactory("metrics-"));
    private final DatabaseGauges gauges;
    private final Duration interval;

    MetricsServer(
            PrometheusMeterRegistry registry,
            Transactions transactions,
            List<Gauged> sources,
            @Value("${server.address:0.0.0.0}") String address,
            @Value("${countersign.metrics-port}") int port,
            @Value("${countersign.metrics-interval:15s}") Duration interval) {
        this.gauges = new DatabaseGauges(transactions, sources, registry);
        this.interval = interval;
        try {
            server = HttpServer.create(new InetSocketAddress(address, port), 0);
        } catch (IOException | IllegalArgumentException e) {
            throw new StartupException(
                    "COUNTERSIGN_METRICS_PORT is " + port + ", which cannot be used: " + e.getMessage(), e);
        }
        server.setExecutor(threads);
        server.createContext("/metrics", exchange -> {
            try (exchange) {
                byte[] text = registry.scrape(TEXT_FORMAT).getBytes(UTF_8);
                exchange.getResponseHeaders().set("Content-Type", TEXT_FORMAT);
                exchange.sendResponseHeaders(200, text.length);
                exchange.getResponseBody().write(text);
            }
        });
        server.start();
    }

    @EventListener(ApplicationReadyEvent.class)
    @SuppressWarnings("FutureReturnValueIgnored") // It catches its own failures.
    void startReading() {
        threads.scheduleWithFixedDelay(gauges, 0, interval.toMillis(), TimeUnit.MILLISECONDS);
    }

    @Override
    public void close() {
        server.stop(0);
        threads.shutdownNow();
    }
}
