package dev.countersign.platform.live;

import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import reactor.core.publisher.Flux;

/** How a subscription's resolver says what it depends on. It is run afresh whenever that has changed. */
public final class Watch {
    /** Its name in the GraphQL context. */
    public static final String KEY = "watch";

    private volatile @Nullable UUID key;

    /** The present state, for the resolver to return. With none, there is no key either. */
    public <T> Flux<T> on(Optional<T> found, Function<T, UUID> keyOf) {
        key = found.map(keyOf).orElse(null);
        return Flux.fromStream(found.stream());
    }

    public Optional<UUID> key() {
        return Optional.ofNullable(key);
    }
}
