package dev.countersign.branches;

public enum PushKind {
    PUSH,
    FORCE_PUSH,
    DELETE
}
