package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/** A webhook request, exactly as it arrived. */
public interface Delivery {
    /** Names are matched without regard to case. */
    @Nullable
    String header(String name);

    byte[] body();
}
