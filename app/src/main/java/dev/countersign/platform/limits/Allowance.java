package dev.countersign.platform.limits;

import io.github.bucket4j.Bandwidth;
import java.time.Duration;

/** So many calls in a period, for whatever the key stands for. They may be spent at once, and come back evenly. */
public record Allowance(String key, int calls, Duration period) {
    Bandwidth bandwidth() {
        return Bandwidth.builder().capacity(calls).refillGreedy(calls, period).build();
    }
}
