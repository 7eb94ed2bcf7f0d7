package dev.countersign.rego;

import java.time.Duration;

/** What one evaluation may use. */
public record RegoLimits(Duration time, long memoryBytes) {
    public static final RegoLimits DEFAULT = new RegoLimits(Duration.ofSeconds(1), 64L * 1024 * 1024);
}
