package dev.countersign.platform.limits;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.Expiry;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.countersign.platform.Limits;
import dev.countersign.platform.RedisProperties;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.ConsumptionProbe;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * A bucket of tokens for each allowance. This replica's own bucket is charged even while Redis answers, so that
 * losing Redis hands nobody a fresh allowance here, and a flood does not reach Redis.
 */
@Component
public final class RateLimiter implements AutoCloseable {
    private final int requestsPerMinute;
    private final LoadingCache<Allowance, Bucket> local;
    private final @Nullable SharedBuckets shared;

    RateLimiter(Limits limits, RedisProperties redis) {
        this.requestsPerMinute = limits.requestsPerMinute();
        // A bucket that has been left alone for a period is full, and so no different from a new one.
        this.local = Caffeine.newBuilder()
                .expireAfter(Expiry.accessing((Allowance allowance, Bucket bucket) -> allowance.period()))
                .build(allowance ->
                        Bucket.builder().addLimit(allowance.bandwidth()).build());
        this.shared = redis.url().isBlank() ? null : new SharedBuckets(redis);
    }

    /** Counts one request. If it is one too many, returns how long the credential has to wait. */
    public Optional<Duration> take(String credential) {
        return take(new Allowance(credential, requestsPerMinute, Duration.ofMinutes(1)));
    }

    /** The same for any other calls that replicas have to count together. */
    public Optional<Duration> take(Allowance allowance) {
        Bucket own = local.get(allowance);
        Optional<Duration> owed = owed(own.tryConsumeAndReturnRemaining(1));
        if (owed.isEmpty() && shared != null) {
            owed = shared.take(allowance).flatMap(RateLimiter::owed);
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
