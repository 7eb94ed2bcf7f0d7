package dev.countersign.organizations;

import dev.countersign.access.Role;
import java.util.Comparator;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A role on a group or project.
 *
 * @param base the built-in role, or the one that a custom role builds on
 */
public record MemberRole(Role base, @Nullable UUID customKey) {
    public static final Comparator<MemberRole> LEAST_FIRST = Comparator.comparing(MemberRole::base)
            .thenComparing(MemberRole::customKey, Comparator.nullsFirst(Comparator.naturalOrder()));

    public static MemberRole of(Role builtIn) {
        return new MemberRole(builtIn, null);
    }

    public static MemberRole stored(String base, @Nullable UUID customKey) {
        return new MemberRole(Role.valueOf(base), customKey);
    }
}
