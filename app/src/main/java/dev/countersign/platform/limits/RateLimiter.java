package dev.countersign.platform.limits;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.countersign.platform.Limits;
import io.github.bucket4j.Bandwidth;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * A bucket of tokens for each credential. This replica's own bucket is charged even while Redis answers, so that
 * losing Redis hands nobody a fresh allowance here, and a flood does not reach Redis.
 */
@Component
final class RateLimiter implements AutoCloseable {
    private static final Duration PERIOD = Duration.ofMinutes(1);

    private final LoadingCache<String, Bucket> local;
    private final @Nullable SharedBuckets shared;

    RateLimiter(Limits limits, RedisProperties redis) {
        Bandwidth rate = Bandwidth.builder()
                .capacity(limits.requestsPerMinute())
                .refillGreedy(limits.requestsPerMinute(), PERIOD)
                .build();
        // A bucket that has been left alone for a period is full, and so no different from a new one.
        this.local = Caffeine.newBuilder()
                .expireAfterAccess(PERIOD)
                .build(credential -> Bucket.builder().addLimit(rate).build());
        this.shared = redis.url().isBlank() ? null : new SharedBuckets(redis, rate);
    }

    /** Counts one request. If it is one too many, returns how long the credential has to wait. */
    Optional<Duration> take(String credential) {
        Bucket own = local.get(credential);
        Optional<Duration> owed = owed(own.tryConsumeAndReturnRemaining(1));
        if (owed.isEmpty() && shared != null) {
            owed = shared.take(credential).flatMap(RateLimiter::owed);
            if (owed.isPresent()) {
                own.addTokens(1);
            }
        }
        return owed;
    }

    private static Optional<Duration> owed(ConsumptionProbe probe) {
        return probe.isConsumed() ? Optional.empty() : Optional.of(Duration.ofNanos(probe.getNanosToWaitForRefill()));
    }

    @Override
    public void close() {
        if (shared != null) {
            shared.close();
        }
    }
}
