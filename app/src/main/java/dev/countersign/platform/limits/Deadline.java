package dev.countersign.platform.limits;

import io.micrometer.context.ContextRegistry;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** When the work on this thread has to be over. {@link StatementTimeouts} holds its SQL to that. */
public final class Deadline {
    /** Under this key in a GraphQL context, Spring carries a deadline into batch loaders. */
    public static final String KEY = Deadline.class.getName();

    private static final ThreadLocal<Deadline> CURRENT = new ThreadLocal<>();
    private static final String QUERY_CANCELED = "57014";

    static {
        ContextRegistry.getInstance().registerThreadLocalAccessor(KEY, CURRENT);
    }

    /** Thrown in place of work that was not begun. It is no fault, so it has no stack trace. */
    public static final class PassedException extends RuntimeException {
        PassedException() {
            super("The deadline has passed", null, false, false);
        }
    }

    private final long endNanos;

    public Deadline(Duration fromNow) {
        this.endNanos = System.nanoTime() + fromNow.toNanos();
    }

    /** Does the work under this deadline, or under none, whatever the thread had before. */
    public static <T> T during(@Nullable Deadline deadline, Callable<T> work) throws Exception {
        Deadline outer = CURRENT.get();
        CURRENT.set(deadline);
        try {
            return work.call();
        } finally {
            CURRENT.set(outer);
        }
    }

    static Optional<Deadline> current() {
        return Optional.ofNullable(CURRENT.get());
    }

    /** Waits for a permit, but no longer than this thread's deadline, if it has one. */
    public static void acquire(Semaphore permits) {
        long patience =
                current().map(deadline -> deadline.remaining().toNanos()).orElse(Long.MAX_VALUE);
        try {
            if (patience < 0 || !permits.tryAcquire(patience, TimeUnit.NANOSECONDS)) {
                throw new PassedException();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException("Interrupted while waiting for a turn", e);
        }
    }

    /** Throws once the deadline has passed. */
    public void check() {
        if (remaining().isNegative()) {
            throw new PassedException();
        }
    }

    /** Whether the work failed only because its time was up. */
    public boolean explains(Throwable fault) {
        return remaining().isNegative()
                && Stream.iterate(fault, Objects::nonNull, Throwable::getCause)
                        .anyMatch(cause -> cause instanceof PassedException
                                || (cause instanceof SQLException sql && QUERY_CANCELED.equals(sql.getSQLState())));
    }

    Duration remaining() {
        return Duration.ofNanos(endNanos - System.nanoTime());
    }
}
