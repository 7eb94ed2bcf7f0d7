package dev.countersign.organizations;

import dev.countersign.engine.Reference;
import dev.countersign.engine.Snapshot;
import dev.countersign.platform.Ids;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

public record Group(
        UUID key, long number, @Nullable UUID parentKey, String path, String fullPath, String name, String description)
        implements Namespace {

    public String id() {
        return Ids.global("Group", key);
    }

    /** The group as the engine knows it. */
    public Snapshot.GroupRef ref() {
        return new Snapshot.GroupRef(number, fullPath);
    }

    @Override
    public Reference.Kind kind() {
        return Reference.Kind.GROUP;
    }
}
