package dev.countersign.web;

import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.springframework.scheduling.concurrent.CustomizableThreadFactory;

/** Shares a few threads between organizations. Each has one task under way, and its next queues behind the others'. */
final class Lanes implements AutoCloseable {
    /** Few, so that subscribers leave database connections for requests. */
    private static final int THREADS = 3;

    private final ExecutorService threads =
            Executors.newFixedThreadPool(THREADS, new CustomizableThreadFactory("subscriptions-"));
    private final Map<UUID, CompletableFuture<Void>> last = new ConcurrentHashMap<>();

    @SuppressWarnings("FutureReturnValueIgnored") // It only tidies up.
    Executor of(UUID organization) {
        return task -> {
            CompletableFuture<Void> queued = last.compute(
                    organization,
                    (same, before) -> before == null
                            ? CompletableFuture.runAsync(task, threads)
                            : before.exceptionally(fault -> null).thenRunAsync(task, threads));
            queued.whenComplete((done, fault) -> last.remove(organization, queued));
        };
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
