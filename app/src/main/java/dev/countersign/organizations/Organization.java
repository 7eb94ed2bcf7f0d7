package dev.countersign.organizations;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.List;
import java.util.UUID;

/** A tenant. */
public record Organization(
        UUID key,
        String slug,
        String name,
        List<String> corsOrigins,
        boolean passSkippedPolicyBotFiles,
        boolean suspended,
        Instant createdAt)
        implements Resource {
    static final String TYPE = "Organization";

    public String id() {
        return Ids.global(TYPE, key);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return true;
    }
}
