package dev.countersign.policies;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.platform.Ids;
import java.time.Instant;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * An update of a policy file, a link or an unlink.
 *
 * @param namespaceKey where the link is; for a file update, the policy project
 * @param author null for what came from a host
 */
public record PolicyChange(
        UUID key,
        Kind kind,
        UUID namespaceKey,
        String namespacePath,
        String policyProjectPath,
        @Nullable String author,
        @Nullable String commitSha,
        Instant createdAt)
        implements Resource {
    static final String TYPE = "PolicyChange";

    public enum Kind {
        FILE_UPDATE,
        LINK,
        UNLINK
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_POLICY;
    }
}
