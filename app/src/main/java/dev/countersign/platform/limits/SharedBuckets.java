package dev.countersign.platform.limits;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.countersign.platform.Hashes;
import dev.countersign.platform.RedisProperties;
import io.github.bucket4j.Bucket;
import io.github.bucket4j.BucketConfiguration;
import io.github.bucket4j.ConsumptionProbe;
import io.github.bucket4j.distributed.ExpirationAfterWriteStrategy;
import io.github.bucket4j.distributed.proxy.ProxyManager;
import io.github.bucket4j.distributed.proxy.optimization.Optimizations;
import io.github.bucket4j.redis.lettuce.Bucket4jLettuce;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.StatefulRedisConnection;
import io.lettuce.core.codec.ByteArrayCodec;
import io.lettuce.core.codec.RedisCodec;
import io.lettuce.core.codec.StringCodec;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/**
 * Buckets in Redis. The first call that fails or is late drops the connection, and requests then do without until a
 * thread of our own has made another and seen it work. No request ever waits for a connection.
 */
final class SharedBuckets implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(SharedBuckets.class);
    private static final Duration RECONNECT_DELAY = Duration.ofSeconds(2);
    private static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(5);

    private static final Allowance PROBE = new Allowance("probe", 1000, Duration.ofMinutes(1));

    private record Link(StatefulRedisConnection<String, byte[]> connection, LoadingCache<Allowance, Bucket> buckets) {}

    private final RedisClient client;
    private final Duration timeout;

    private final ScheduledExecutorService connector;
    private final AtomicReference<@Nullable Link> link = new AtomicReference<>();
    private final AtomicBoolean lossLogged = new AtomicBoolean();

    @SuppressWarnings("FutureReturnValueIgnored") // The task catches its own failures, and ends with the executor.
    SharedBuckets(RedisProperties redis) {
        RedisURI address = redis.address();
        address.setTimeout(HANDSHAKE_TIMEOUT);
        this.timeout = redis.timeout();

        this.client = RedisClient.create(address);
        client.setOptions(ClientOptions.builder().autoReconnect(false).build());
        CustomizableThreadFactory threads = new CustomizableThreadFactory("redis-connector-");
        threads.setDaemon(true);
        this.connector = Executors.newSingleThreadScheduledExecutor(threads);
        connector.scheduleWithFixedDelay(this::connect, 0, RECONNECT_DELAY.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Empty while Redis cannot be asked. */
    Optional<ConsumptionProbe> take(Allowance allowance) {
        Link current = link.get();
        if (current == null) {
            return Optional.empty();
        }
        try {
            return Optional.of(current.buckets().get(allowance).tryConsumeAndReturnRemaining(1));
        } catch (RuntimeException e) {
            if (link.compareAndSet(current, null)) {
                drop(current.connection(), e);
            }
            return Optional.empty();
        }
    }

    private void connect() {
        if (link.get() != null) {
            return;
        }
        StatefulRedisConnection<String, byte[]> connection = null;
        try {
            connection = client.connect(RedisCodec.of(StringCodec.UTF8, ByteArrayCodec.INSTANCE));
            Link fresh = new Link(connection, buckets(connection));
            // A Redis that is slow, full or read-only accepts connections too.
            fresh.buckets().get(PROBE).tryConsume(1);
            lossLogged.set(false);
            link.set(fresh);
            LOG.info("Rate limits are shared through Redis");
        } catch (RuntimeException e) {
            drop(connection, e);
        }
    }

    private LoadingCache<Allowance, Bucket> buckets(StatefulRedisConnection<String, byte[]> connection) {
        ProxyManager<String> redis = Bucket4jLettuce.casBasedBuilder(connection)
                .requestTimeout(timeout)
                .expirationAfterWrite(ExpirationAfterWriteStrategy.basedOnTimeForRefillingBucketUpToMax(Duration.ZERO))
                .build();
        return Caffeine.newBuilder()
                .expireAfterAccess(Duration.ofMinutes(1))
                .build(allowance -> redis.builder()
                        // Otherwise a credential's concurrent requests would fail each other's compare-and-set.
                        .withOptimization(Optimizations.batching())
                        // A stored bucket keeps the rate that it was made with, so a new rate takes new keys.
                        .build(
                                "countersign:rate:" + allowance.calls() + ":" + Hashes.sha256(allowance.key()),
                                () -> BucketConfiguration.builder()
                                        .addLimit(allowance.bandwidth())
                                        .build()));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Nothing depends on how a broken connection ends.
    private void drop(@Nullable StatefulRedisConnection<String, byte[]> connection, RuntimeException fault) {
        if (connection != null) {
            connection.closeAsync();
        }
        if (!connector.isShutdown() && !lossLogged.getAndSet(true)) {
            LOG.warn(
                    "Redis cannot be used, so this replica counts requests by itself until it can: {}",
                    NestedExceptionUtils.getMostSpecificCause(fault).toString());
        }
    }

    @Override
    public void close() {
        connector.shutdownNow();
        client.shutdown();
    }
}
