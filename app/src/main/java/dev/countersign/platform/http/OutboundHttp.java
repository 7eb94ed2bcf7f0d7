package dev.countersign.platform.http;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.config.RequestConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.client5.http.impl.routing.DefaultRoutePlanner;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.Header;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.http.io.entity.StringEntity;
import org.apache.hc.core5.io.CloseMode;
import org.apache.hc.core5.io.Closer;
import org.apache.hc.core5.util.Timeout;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.stereotype.Component;
import org.springframework.util.StreamUtils;

/** The one way out to other servers. Tenants share it, so it keeps no cookie and no credential. */
@Component
public final class OutboundHttp implements AutoCloseable {
    private static final int DOWNLOAD_PATIENCE = 10;
    private static final int MAX_REFUSAL_BYTES = 64 * 1024;

    private interface Reading {
        OutboundResponse of(ClassicHttpResponse response) throws IOException;
    }

    private final CloseableHttpClient client;
    private final Duration deadline;
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1, task -> {
        Thread thread = new Thread(task, "outbound-deadlines");
        thread.setDaemon(true);
        return thread;
    });

    @Autowired
    public OutboundHttp(OutboundProperties properties) {
        this(
                new CheckingResolver(new AllowList(properties.allow()), InetAddress::getAllByName),
                Duration.ofSeconds(30));
    }

    OutboundHttp(CheckingResolver resolver, Duration deadline) {
        this.deadline = deadline;
        timer.setRemoveOnCancelPolicy(true);
        var connections = PoolingHttpClientConnectionManagerBuilder.create()
                .setDnsResolver(resolver)
                .setConnectionFactory(ManagedHttpClientConnectionFactory.builder()
                        .http1Config(Http1Config.custom()
                                .setMaxLineLength(16 * 1024)
                                .setMaxHeaderCount(200)
                                .build())
                        .build())
                .setDefaultConnectionConfig(ConnectionConfig.custom()
                        .setConnectTimeout(Timeout.ofSeconds(5))
                        .setSocketTimeout(Timeout.of(deadline))
                        .setValidateAfterInactivity(Timeout.ofSeconds(1))
                        .setTimeToLive(Timeout.ofMinutes(5))
                        .build())
                .setMaxConnPerRoute(20)
                .setMaxConnTotal(200)
                .build();
        client = HttpClients.custom()
                .setConnectionManager(connections)
                // Never a proxy: it would resolve names itself, past the address check.
                .setRoutePlanner(new DefaultRoutePlanner(null))
                .setDefaultRequestConfig(RequestConfig.custom()
                        .setConnectionRequestTimeout(Timeout.ofSeconds(10))
                        .setAuthenticationEnabled(false)
                        .setProtocolUpgradeEnabled(false)
                        .build())
                .setUserAgent("Countersign")
                .disableRedirectHandling()
                .disableAutomaticRetries()
                .disableCookieManagement()
                .disableContentCompression()
                .build();
    }

    /**
     * Sends the request once.
     *
     * @throws AddressRefusedException when the operator does not allow the address
     * @throws IOException when no whole answer arrived in time; the request may still have had its effect
     */
    public OutboundResponse send(OutboundRequest request) throws IOException {
        return exchange(request, deadline, response -> read(response, request.maxBytes()));
    }

    /** Like {@link #send}, with more time, and the body of a success goes to the file. */
    public OutboundResponse download(OutboundRequest request, Path file, long maxBytes) throws IOException {
        return exchange(request, deadline.multipliedBy(DOWNLOAD_PATIENCE), response -> {
            if (response.getCode() / 100 != 2) {
                return read(response, MAX_REFUSAL_BYTES);
            }
            InputStream body = body(response);
            try (OutputStream out = Files.newOutputStream(file)) {
                StreamUtils.copyRange(body, out, 0, maxBytes - 1);
            }
            return new OutboundResponse(response.getCode(), headers(response), new byte[0], body.read() >= 0);
        });
    }

    private OutboundResponse exchange(OutboundRequest request, Duration patience, Reading reading) throws IOException {
        URI uri = request.uri();
        boolean http = "http".equalsIgnoreCase(uri.getScheme()) || "https".equalsIgnoreCase(uri.getScheme());
        if (!http || uri.getHost() == null || uri.getRawUserInfo() != null || uri.getPort() > 65535) {
            throw new IOException("The address must be an http or https URL with a host and no user name");
        }
        var message = new HttpUriRequestBase(request.method(), uri);
        request.headers().forEach(message::setHeader);
        if (request.body() != null) {
            message.setEntity(new StringEntity(request.body(), ContentType.APPLICATION_JSON));
        }
        // Socket timeouts alone would let a server that drips bytes hold a worker for ever.
        Future<?> expiry = timer.schedule(message::cancel, patience.toMillis(), TimeUnit.MILLISECONDS);
        ClassicHttpResponse response = null;
        try {
            response = client.executeOpen(null, message, null);
            return reading.of(response);
        } catch (IOException | IllegalStateException e) {
            if (message.isCancelled()) {
                throw (IOException) new InterruptedIOException("No whole answer within " + patience.toSeconds() + " s")
                        .initCause(e);
            }
            throw e;
        } finally {
            expiry.cancel(false);
            // Closing alone would read on to the end. A connection that was read whole is back in the pool by now.
            message.cancel();
            Closer.closeQuietly(response);
        }
    }

    private static OutboundResponse read(ClassicHttpResponse response, int maxBytes) throws IOException {
        InputStream body = body(response);
        return new OutboundResponse(response.getCode(), headers(response), body.readNBytes(maxBytes), body.read() >= 0);
    }

    private static Map<String, String> headers(ClassicHttpResponse response) {
        Map<String, String> headers = new HashMap<>();
        for (Header header : response.getHeaders()) {
            headers.putIfAbsent(header.getName().toLowerCase(Locale.ROOT), requireNonNullElse(header.getValue(), ""));
        }
        return headers;
    }

    private static InputStream body(ClassicHttpResponse response) throws IOException {
        return response.getEntity() == null
                ? InputStream.nullInputStream()
                : response.getEntity().getContent();
    }

    @Override
    public void close() {
        timer.shutdownNow();
        client.close(CloseMode.IMMEDIATE);
    }
}
