package dev.countersign.engine;

import org.jspecify.annotations.Nullable;

/** What someone may do in a repository, least first. Each level includes those before it. */
public enum RepositoryPermission {
    NONE,
    READ,
    TRIAGE,
    WRITE,
    MAINTAIN,
    ADMIN;

    public RepositoryPermission higher(RepositoryPermission other) {
        return compareTo(other) >= 0 ? this : other;
    }

    /** The role that comes nearest. */
    public @Nullable String role() {
        return switch (this) {
            case NONE -> null;
            case READ, TRIAGE -> "reporter";
            case WRITE -> "developer";
            case MAINTAIN -> "maintainer";
            case ADMIN -> "owner";
        };
    }
}
