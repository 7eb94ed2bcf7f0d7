package dev.countersign.hosts.github;

import dev.countersign.testing.fake.FakeServer.Response;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.function.Supplier;

/** One installation's rate limits. The secondary one is off until it is asked for, as on an Enterprise Server. */
final class Allowance {
    private static final int LIMIT = 15_000;

    private final Deque<Instant> writes = new ArrayDeque<>();
    private int remaining;
    private Instant reset = Instant.EPOCH;
    private int writesAMinute = Integer.MAX_VALUE;

    void set(int calls, Instant until) {
        remaining = calls;
        reset = until;
    }

    void limitWrites(int aMinute) {
        writesAMinute = aMinute;
        writes.clear();
    }

    Response spend(boolean write, Instant now, Supplier<Response> call) {
        if (!now.isBefore(reset)) {
            set(LIMIT, now.plus(Duration.ofHours(1)));
        }
        writes.removeIf(at -> !at.plusSeconds(60).isAfter(now));
        Response response;
        if (remaining == 0) {
            response = Response.json(403, Map.of("message", "API rate limit exceeded for installation."));
        } else if (write && writes.size() >= writesAMinute) {
            response = Response.json(403, Map.of("message", "You have exceeded a secondary rate limit."))
                    .with("Retry-After", 60);
        } else {
            response = call.get();
            remaining -= response.status() == 304 ? 0 : 1;
            if (write) {
                writes.add(now);
            }
        }
        return response.with("X-RateLimit-Limit", LIMIT)
                .with("X-RateLimit-Remaining", remaining)
                .with(
                        "X-RateLimit-Reset",
                        Instant.now().plus(Duration.between(now, reset)).getEpochSecond());
    }
}
