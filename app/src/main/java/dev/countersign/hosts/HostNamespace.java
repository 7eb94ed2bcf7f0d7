package dev.countersign.hosts;

/** An organization on a host. */
public record HostNamespace(String id, String name) {}
