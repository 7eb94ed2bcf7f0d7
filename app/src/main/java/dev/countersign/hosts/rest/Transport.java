package dev.countersign.hosts.rest;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundRequest;
import dev.countersign.platform.http.OutboundResponse;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import org.springframework.util.unit.DataSize;

/** Carries every adapter's requests, and remembers the answers that can be asked for conditionally. */
@Component
public final class Transport {
    private static final int MAX_REMEMBERED_ANSWER = 1024 * 1024;
    private static final int ENTRY_OVERHEAD = 2048;
    private static final String ETAG = "etag";

    private final OutboundHttp http;
    private final Cache<String, OutboundResponse> answers;

    @Autowired
    Transport(OutboundHttp http, @Value("${countersign.host-cache-size}") DataSize cacheSize) {
        this.http = http;
        this.answers = Caffeine.newBuilder()
                .maximumWeight(cacheSize.toBytes())
                .<String, OutboundResponse>weigher((key, answer) -> answer.body().length + ENTRY_OVERHEAD)
                .build();
    }

    public Transport(OutboundHttp http) {
        this(http, DataSize.ofMegabytes(16));
    }

    OutboundHttp http() {
        return http;
    }

    /**
     * The host is asked every time, so nothing stale is returned: a 304 only stands for the answer that we have.
     *
     * @param credential keeps one credential's answers from every other
     */
    OutboundResponse send(OutboundRequest request, String credential) throws IOException {
        if (!request.method().equals("GET")) {
            return http.send(request);
        }
        String key = Hashes.sha256(
                credential + " " + request.uri() + " " + request.headers().get("Accept"));
        OutboundResponse known = answers.getIfPresent(key);
        if (known != null && known.body().length > request.maxBytes()) {
            known = null;
        }
        Map<String, String> headers = new HashMap<>(request.headers());
        if (known != null) {
            headers.put("If-None-Match", known.header(ETAG));
        }
        OutboundResponse answer =
                http.send(new OutboundRequest("GET", request.uri(), headers, null, request.maxBytes()));
        if (known != null && answer.status() == 304) {
            Map<String, String> both = new HashMap<>(known.headers());
            both.keySet().removeIf(RateLimits::isItsHeader);
            both.putAll(answer.headers());
            return new OutboundResponse(200, both, known.body(), false);
        }
        if (answer.status() == 200
                && answer.header(ETAG) != null
                && !answer.cut()
                && answer.body().length <= MAX_REMEMBERED_ANSWER) {
            answers.put(key, answer);
        }
        return answer;
    }
}
