package dev.countersign.access;

import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Something that a permission is asked on. */
public interface Resource {

    /** The group or project whose roles count for it. With none, only the role in the organization does. */
    default @Nullable UUID namespaceKey() {
        return null;
    }

    /** The user whose own it is. */
    default @Nullable UUID holderKey() {
        return null;
    }

    /** Whether {@code userPermissions} is to list this permission, where it is held. */
    boolean isConcernedBy(Permission permission);

    /** The organization as a whole. */
    static Resource organization() {
        return new Plain(null);
    }

    /** A group or project that is known only by its id. Policy locks need the thing itself. */
    static Resource in(UUID namespaceKey) {
        return new Plain(namespaceKey);
    }

    /** What is known only by where it is. */
    record Plain(@Nullable UUID namespaceKey) implements Resource {
        @Override
        public boolean isConcernedBy(Permission permission) {
            return false;
        }
    }
}
