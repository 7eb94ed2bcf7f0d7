package dev.countersign.hosts;

/** A repository on a host. Only the id is stable. */
public record HostRepository(
        String id, String namespaceId, String namespace, String name, String defaultBranch, boolean archived) {}
