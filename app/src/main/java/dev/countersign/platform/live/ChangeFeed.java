package dev.countersign.platform.live;

import static java.util.Objects.requireNonNullElseGet;

import dev.countersign.platform.RedisProperties;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.context.event.EventListener;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.FluxSink;

/** Carries the keys of what has changed to those who watch them. It carries no data, so each reads with their own rights. */
@Component
public final class ChangeFeed implements AutoCloseable {
    private record Topic(UUID organization, UUID key) {}

    private final Map<Topic, Set<Runnable>> watchers = new ConcurrentHashMap<>();
    private final @Nullable RedisChannel replicas;

    ChangeFeed(RedisProperties redis) {
        this.replicas = redis.url().isBlank() ? null : new RedisChannel(redis, this::tell);
    }

    /** Signals once when it has begun to listen, and then after changes. Signals that are not taken in time become one. */
    public Flux<Boolean> of(UUID organization, UUID key) {
        Topic topic = new Topic(organization, key);
        return Flux.create(
                sink -> {
                    Runnable watcher = () -> sink.next(true);
                    watchers.compute(topic, (same, known) -> {
                        Set<Runnable> all = requireNonNullElseGet(known, ConcurrentHashMap::newKeySet);
                        all.add(watcher);
                        return all;
                    });
                    sink.onDispose(() -> watchers.computeIfPresent(
                            topic, (same, all) -> all.remove(watcher) && all.isEmpty() ? null : all));
                    watcher.run();
                },
                FluxSink.OverflowStrategy.LATEST);
    }

    @EventListener
    void on(Changed event) {
        UUID organization = event.tx().organizationId();
        event.tx().afterCommit(event.keys(), () -> announce(organization, event.keys()));
    }

    public void announce(UUID organization, Collection<UUID> keys) {
        tell(organization, keys);
        if (replicas != null) {
            replicas.send(organization, keys);
        }
    }

    private void tell(UUID organization, Collection<UUID> keys) {
        keys.forEach(key ->
                watchers.getOrDefault(new Topic(organization, key), Set.of()).forEach(Runnable::run));
    }

    @Override
    public void close() {
        if (replicas != null) {
            replicas.close();
        }
    }
}
