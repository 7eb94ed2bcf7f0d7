package dev.countersign.organizations;

import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.UUID;

/** A tenant. */
public record Organization(UUID key, String slug, String name, Instant createdAt) {
    static final String TYPE = "Organization";

    public String id() {
        return Ids.global(TYPE, key);
    }
}
