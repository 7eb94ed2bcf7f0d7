package dev.countersign.access;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Why someone may or may not do something.
 *
 * @param grantedBy their roles that grant it
 * @param obstacles empty exactly when they may
 */
public record Explanation(List<Grant> grantedBy, List<Obstacle> obstacles) {
    /**
     * A role that someone holds.
     *
     * @param sourcePath null for their role in the organization
     */
    public record Grant(String role, @Nullable String sourcePath, Set<Permission> permissions) {}

    /**
     * One reason against it.
     *
     * @param prevention null when no role grants it in the first place
     */
    public record Obstacle(@Nullable Prevention prevention, String message) {
        public String code() {
            return prevention == null ? "NO_ROLE" : prevention.name();
        }
    }

    public boolean allowed() {
        return obstacles.isEmpty();
    }
}
