package dev.countersign.organizations;

import dev.countersign.engine.Reference;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A group or a project. Members, branch rules and a policy project can be set on either, and reach all below it. */
public sealed interface Namespace permits Group, Project {
    UUID key();

    long number();

    @Nullable
    UUID parentKey();

    String path();

    String fullPath();

    String name();

    String description();

    Reference.Kind kind();
}
