package dev.countersign.hosts;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The last edit of a text.
 *
 * @param editor null where the host's API does not say
 */
public record HostEdit(Instant at, @Nullable HostAccount editor) {}
