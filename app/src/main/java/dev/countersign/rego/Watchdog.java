package dev.countersign.rego;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Interrupts the thread that started it if that is not done in time, and leaves no interrupt of its own behind. */
final class Watchdog implements AutoCloseable {
    private static final ScheduledThreadPoolExecutor TIMER = timer();
    private static final ThreadMXBean THREADS = ManagementFactory.getThreadMXBean();

    private final Thread watched = Thread.currentThread();
    private final long busyBefore = THREADS.getCurrentThreadCpuTime();
    private final Future<?> alarm;
    private boolean closed;
    private boolean fired;

    Watchdog(Duration limit) {
        this.alarm = TIMER.schedule(this::fire, limit.toNanos(), TimeUnit.NANOSECONDS);
    }

    synchronized boolean hasFired() {
        return fired;
    }

    /** How much of the time the thread has had a processor. To be asked on that thread. */
    Duration busyTime() {
        return Duration.ofNanos(THREADS.getCurrentThreadCpuTime() - busyBefore);
    }

    @Override
    public synchronized void close() {
        closed = true;
        alarm.cancel(false);
        if (fired) {
            Thread.interrupted();
        }
    }

    private synchronized void fire() {
        if (!closed) {
            fired = true;
            watched.interrupt();
        }
    }

    /** A cancelled alarm stays in the queue, so that the next is never the first, and setting it wakes no thread. */
    private static ScheduledThreadPoolExecutor timer() {
        return new ScheduledThreadPoolExecutor(1, work -> {
            Thread thread = new Thread(work, "rego-watchdog");
            thread.setDaemon(true);
            return thread;
        });
    }
}
