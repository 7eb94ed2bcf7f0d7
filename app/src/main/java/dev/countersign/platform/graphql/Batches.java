package dev.countersign.platform.graphql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;

import graphql.schema.DataFetchingEnvironment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.springframework.graphql.execution.BatchLoaderRegistry;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Mono;

/** Answers a field for all its parents at once. Unlike {@code @BatchMapping}, it serves fields that have arguments. */
@Component
public final class Batches {
    private static final String LOADER = Batches.class.getName();

    /** Those that come from one place in the code go together. */
    private static final class Ask {
        final Object key;
        final Function<List<Object>, Map<Object, Object>> loadAll;

        Ask(Object key, Function<List<Object>, Map<Object, Object>> loadAll) {
            this.key = key;
            this.loadAll = loadAll;
        }
    }

    Batches(BatchLoaderRegistry loaders) {
        loaders.<Ask, Supplier<?>>forName(LOADER)
                .withOptions(options -> options.setCachingEnabled(false))
                .registerMappedBatchLoader((asks, environment) -> Mono.fromSupplier(() -> answer(asks)));
    }

    /**
     * The result is null for a key that {@code loadAll} leaves out.
     *
     * @param loadAll is called for one of the parents only, so it must capture nothing that differs between them
     */
    @SuppressWarnings("unchecked") // It is given only the keys that came with a lambda of its own class.
    public static <K, V> CompletableFuture<V> load(
            DataFetchingEnvironment field, K key, Function<List<K>, Map<K, V>> loadAll) {
        return requireNonNull(field.<Ask, Supplier<V>>getDataLoader(LOADER))
                .load(new Ask(key, (Function<List<Object>, Map<Object, Object>>) (Function<?, ?>) loadAll))
                .thenApply(Supplier::get);
    }

    /** A failure is kept for those that it concerns, so that it does not take the others' fields with it. */
    private static Map<Ask, Supplier<?>> answer(Set<Ask> asks) {
        Map<Ask, Supplier<?>> answers = new HashMap<>();
        for (List<Ask> alike :
                asks.stream().collect(groupingBy(ask -> ask.loadAll.getClass())).values()) {
            try {
                Map<Object, Object> found = alike.get(0)
                        .loadAll
                        .apply(alike.stream().map(ask -> ask.key).distinct().toList());
                alike.forEach(ask -> answers.put(ask, () -> found.get(ask.key)));
            } catch (RuntimeException e) {
                alike.forEach(ask -> answers.put(ask, () -> {
                    throw e;
                }));
            }
        }
        return answers;
    }
}
