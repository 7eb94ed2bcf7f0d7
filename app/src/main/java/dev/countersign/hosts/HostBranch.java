package dev.countersign.hosts;

import org.jspecify.annotations.Nullable;

/** A branch, with the name of the protection rule that the host applies to it, if any. */
public record HostBranch(String name, String sha, @Nullable String rule) {}
