package dev.countersign.cli.ci;

import java.time.Duration;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** How long a command goes on asking, counted from when it began. */
final class Patience {
    private static final Duration PAUSE = Duration.ofSeconds(2);

    private final long deadline;

    /** From the text of {@code --timeout}. */
    Patience(String timeout, ServerOptions options) {
        Matcher parts = Pattern.compile("([0-9]{1,6})([smh]?)").matcher(timeout);
        if (!parts.matches()) {
            throw options.wrongUse("--timeout must be such as 90s, 10m or 1h.");
        }
        long seconds = Map.of("m", 60L, "h", 3600L).getOrDefault(parts.group(2), 1L);
        this.deadline = System.nanoTime()
                + Duration.ofSeconds(Long.parseLong(parts.group(1)) * seconds).toNanos();
    }

    /** Waits until it is time to ask again. False if the time is up. */
    boolean pause() {
        Duration left = Duration.ofNanos(deadline - System.nanoTime());
        if (left.isNegative()) {
            return false;
        }
        ServerClient.pause(left.compareTo(PAUSE) < 0 ? left : PAUSE);
        return true;
    }
}
