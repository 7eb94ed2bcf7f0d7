package dev.countersign.hosts;

public enum HostKind {
    GITEA
}
