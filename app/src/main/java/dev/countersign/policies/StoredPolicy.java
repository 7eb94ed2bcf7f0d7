package dev.countersign.policies;

import dev.countersign.db.tables.records.PoliciesRecord;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.UUID;

/** One policy of a policy project's file. It keeps its key when it is edited or moved within the file. */
record StoredPolicy(
        UUID key, int position, String name, String description, boolean enabled, String checksum, Instant updatedAt) {

    static StoredPolicy of(PoliciesRecord row) {
        return new StoredPolicy(
                row.getId(),
                row.getPosition(),
                row.getName(),
                row.getDescription(),
                row.getEnabled(),
                row.getChecksum(),
                row.getUpdatedAt());
    }

    static String id(UUID key) {
        return Ids.global("SecurityPolicy", key);
    }

    static UUID key(String id) {
        return Ids.parse("SecurityPolicy", id);
    }
}
