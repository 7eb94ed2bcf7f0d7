package dev.countersign.branches;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.db.tables.records.BranchRulesRecord;
import dev.countersign.engine.BranchPattern;
import dev.countersign.platform.Ids;
import java.util.Set;
import java.util.UUID;

/**
 * Protects the branches that its name matches, in one project or in every project of a group.
 *
 * @param mirrored whether it comes from a Git host and follows it
 */
public record BranchRule(UUID key, UUID namespaceKey, String name, boolean allowForcePush, boolean mirrored)
        implements Resource {
    static final String TYPE = "BranchRule";
    private static final Set<Permission> CONCERNING =
            Set.of(Permission.READ_BRANCH_RULE, Permission.MANAGE_BRANCH_RULE, Permission.UNPROTECT_BRANCH);

    record BranchProtection(boolean allowForcePush) {}

    static BranchRule of(BranchRulesRecord row) {
        return new BranchRule(
                row.getId(), row.getNamespaceId(), row.getName(), row.getAllowForcePush(), row.getMirrored());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public boolean matches(String branch) {
        return BranchPattern.matches(name, branch);
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return CONCERNING.contains(permission);
    }
}
