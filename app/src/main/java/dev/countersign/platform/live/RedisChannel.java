package dev.countersign.platform.live;

import static java.util.stream.Collectors.joining;

import dev.countersign.platform.Ids;
import dev.countersign.platform.RedisProperties;
import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.protocol.ProtocolVersion;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Passes changed keys between replicas. Nothing waits for it, and what it loses is found by the subscribers' regular look. */
@SuppressWarnings("FutureReturnValueIgnored") // For that reason.
final class RedisChannel implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(RedisChannel.class);
    private static final String CHANNEL = "countersign:changes";
    private static final Duration RECONNECT_DELAY = Duration.ofSeconds(2);

    /** So that a Redis which hangs cannot fill the heap. */
    private static final int MOST_UNANSWERED = 1000;

    private final UUID replica = UUID.randomUUID();
    private final RedisClient client;
    private final BiConsumer<UUID, List<UUID>> receiver;
    private final ScheduledExecutorService connector;
    private volatile @Nullable StatefulRedisPubSubConnection<String, String> connection;

    RedisChannel(RedisProperties redis, BiConsumer<UUID, List<UUID>> receiver) {
        RedisURI address = redis.address();
        address.setTimeout(RECONNECT_DELAY);
        this.client = RedisClient.create(address);
        // Under RESP3 one connection can both listen and publish.
        client.setOptions(ClientOptions.builder()
                .autoReconnect(false)
                .protocolVersion(ProtocolVersion.RESP3)
                .requestQueueSize(MOST_UNANSWERED)
                .build());
        this.receiver = receiver;
        CustomizableThreadFactory threads = new CustomizableThreadFactory("redis-channel-");
        threads.setDaemon(true);
        this.connector = Executors.newSingleThreadScheduledExecutor(threads);
        connector.scheduleWithFixedDelay(this::keepConnected, 0, RECONNECT_DELAY.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** The message is this replica's id, the organization's and the keys, with spaces between. */
    void send(UUID organization, Collection<UUID> keys) {
        StatefulRedisPubSubConnection<String, String> current = connection;
        if (current != null) {
            current.async()
                    .publish(
                            CHANNEL,
                            Stream.concat(Stream.of(replica, organization), keys.stream())
                                    .map(UUID::toString)
                                    .collect(joining(" ")));
        }
    }

    private void receive(String message) {
        List<UUID> ids = Stream.of(message.split(" ", -1))
                .flatMap(word -> Ids.uuid(word).stream())
                .toList();
        if (ids.size() > 2 && !ids.get(0).equals(replica)) {
            receiver.accept(ids.get(1), ids.subList(2, ids.size()));
        }
    }

    private void keepConnected() {
        StatefulRedisPubSubConnection<String, String> current = connection;
        try {
            if (current != null) {
                current.sync().ping();
                return;
            }
            current = client.connectPubSub();
            current.addListener(new RedisPubSubAdapter<>() {
                @Override
                public void message(String channel, String message) {
                    receive(message);
                }
            });
            current.sync().subscribe(CHANNEL);
            connection = current;
            LOG.info("Subscriptions hear of other replicas' changes through Redis");
        } catch (RuntimeException e) {
            if (connection != null && !connector.isShutdown()) {
                LOG.warn(
                        "Redis cannot be used, so subscriptions hear late of other replicas' changes: {}",
                        NestedExceptionUtils.getMostSpecificCause(e).toString());
            }
            connection = null;
            if (current != null) {
                current.closeAsync();
            }
        }
    }

    @Override
    public void close() {
        connector.shutdownNow();
        client.shutdown();
    }
}
