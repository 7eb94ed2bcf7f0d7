package dev.countersign.runs;

import org.jspecify.annotations.Nullable;

/** One thing that a run means to add, change or delete. */
record PlannedChange(
        Action action,
        String address,
        String name,
        String type,
        String entityType,
        String entityVendor,
        @Nullable Object data) {
    enum Action {
        ADDED,
        CHANGED,
        DELETED
    }
}
