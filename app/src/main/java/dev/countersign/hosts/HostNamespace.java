package dev.countersign.hosts;

/** An organization or a group on a host. Its name is its full path. */
public record HostNamespace(String id, String name) {}
