package dev.countersign.platform.jobs;

import java.util.UUID;

/** The name of one task instance. The scheduler runs an instance in one place at a time. */
record Lane(String worker, UUID organization, UUID id) {
    static Lane parse(String key) {
        String[] parts = key.split("/", -1);
        return new Lane(parts[0], UUID.fromString(parts[1]), UUID.fromString(parts[2]));
    }

    String key() {
        return worker + "/" + organization + "/" + id;
    }
}
