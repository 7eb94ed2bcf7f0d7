package dev.countersign.engine;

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
}
