package dev.countersign.testing.fake;

import dev.countersign.testing.Api;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.IntConsumer;
import java.util.stream.Stream;

/** Sends a fake host's deliveries, one at a time and after the call that caused them has been answered. */
public final class FakeWebhooks implements AutoCloseable {
    private final ExecutorService sender = Executors.newSingleThreadExecutor();
    private volatile boolean losing;

    /** Tells the listener the answer's status, or 0 if there was none. */
    public void send(URI address, Map<String, String> headers, byte[] body, IntConsumer listener) {
        boolean lost = losing;
        sender.execute(() -> listener.accept(lost ? 0 : post(address, headers, body)));
    }

    /** While this is on, no delivery arrives. */
    public void lose(boolean all) {
        losing = all;
    }

    /** Returns once all that has been sent so far has been answered. */
    public void await() {
        CompletableFuture.runAsync(() -> {}, sender).join();
    }

    @Override
    public void close() {
        sender.shutdownNow();
    }

    private static int post(URI address, Map<String, String> headers, byte[] body) {
        String[] pairs = headers.entrySet().stream()
                .flatMap(header -> Stream.of(header.getKey(), header.getValue()))
                .toArray(String[]::new);
        try {
            return new Api(address, null).post("", body, pairs).status();
        } catch (UncheckedIOException | IllegalStateException noAnswer) {
            return 0;
        }
    }
}
