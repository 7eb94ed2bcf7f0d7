package dev.countersign.organizations;

import dev.countersign.access.Permission;
import dev.countersign.access.Resource;
import dev.countersign.engine.Reference;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A group or a project. Members, branch rules and a policy project can be set on either, and reach all below it. */
public sealed interface Namespace extends Resource permits Group, Project {
    UUID key();

    long number();

    @Nullable
    UUID parentKey();

    String path();

    String fullPath();

    String name();

    String description();

    Reference.Kind kind();

    @Override
    default UUID namespaceKey() {
        return key();
    }

    /** An owner of the organization holds its permissions everywhere, but they mean nothing on a group or project. */
    @Override
    default boolean isConcernedBy(Permission permission) {
        return permission.isHeldOnNamespaces();
    }
}
