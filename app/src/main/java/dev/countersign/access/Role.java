package dev.countersign.access;

import static java.util.stream.Collectors.joining;

import dev.countersign.platform.Inputs;
import dev.countersign.platform.RefusalException;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Set;

/** A set of permissions, defined by the file of the same name under {@code roles/}. */
public enum Role {
    GUEST,
    REPORTER,
    DEVELOPER,
    MAINTAINER,
    OWNER,
    ORGANIZATION_MEMBER,
    ORGANIZATION_OWNER,
    OPERATOR;

    /** The roles that are held on a group or project, least first. */
    public static final Set<Role> MEMBER_ROLES = Collections.unmodifiableSet(EnumSet.range(GUEST, OWNER));

    /** Reads a member role that a caller named. */
    public static Role ofMember(String name) {
        return MEMBER_ROLES.stream()
                .filter(role -> role.key().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> RefusalException.invalid("There is no role " + Inputs.quote(name) + ". Use one of: "
                        + MEMBER_ROLES.stream().map(Role::key).collect(joining(", ")) + "."));
    }

    /** The spelling in the API, in policies and in file names. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }

    /** Of two member roles, the one that may do more. */
    public Role higher(Role other) {
        return compareTo(other) >= 0 ? this : other;
    }
}
