package dev.countersign.engine;

/** What someone may do in a repository, least first. Each level includes those before it. */
public enum RepositoryPermission {
    NONE,
    READ,
    TRIAGE,
    WRITE,
    MAINTAIN,
    ADMIN
}
