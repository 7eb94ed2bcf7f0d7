package dev.countersign.organizations;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.db.tables.records.ComplianceFrameworksRecord;
import dev.countersign.platform.Ids;
import java.util.UUID;

/** A label that a group defines for the projects below it. Policies can be scoped to it. */
public record ComplianceFramework(UUID key, long number, UUID groupKey, String name, String description, String color)
        implements Resource {
    public static final String TYPE = "ComplianceFramework";

    static ComplianceFramework of(ComplianceFrameworksRecord row) {
        return new ComplianceFramework(
                row.getId(), row.getNumber(), row.getGroupId(), row.getName(), row.getDescription(), row.getColor());
    }

    public String id() {
        return Ids.global(TYPE, key);
    }

    public boolean isCalled(String idOrName) {
        return id().equals(idOrName) || name.equalsIgnoreCase(idOrName);
    }

    @Override
    public UUID namespaceKey() {
        return groupKey;
    }

    @Override
    public boolean isConcernedBy(Permission permission) {
        return permission == Permission.READ_COMPLIANCE_FRAMEWORK
                || permission == Permission.MANAGE_COMPLIANCE_FRAMEWORK;
    }
}
