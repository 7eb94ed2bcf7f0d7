package dev.countersign.hosts;

/** An account on a host. Only the id is stable. */
public record HostAccount(String id, String login, String name) {}
