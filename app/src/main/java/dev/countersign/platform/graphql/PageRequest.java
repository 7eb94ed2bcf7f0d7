package dev.countersign.platform.graphql;

import org.jspecify.annotations.Nullable;

/** The {@code first} and {@code after} arguments of a connection. */
public record PageRequest(@Nullable Integer first, @Nullable String after) {}
