package dev.countersign.access;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A set of permissions, defined by the file of the same name under {@code roles/}. */
public enum Role {
    GUEST,
    REPORTER,
    DEVELOPER,
    MAINTAINER,
    OWNER,

    ORGANIZATION_MEMBER,
    AUDITOR,
    ORGANIZATION_OWNER,

    OPERATOR;

    /** The roles that are held on a group or project, least first. */
    public static final Set<Role> MEMBER_ROLES = Collections.unmodifiableSet(EnumSet.range(GUEST, OWNER));

    public static Optional<Role> named(String name) {
        return Stream.of(values())
                .filter(role -> role.key().equalsIgnoreCase(name))
                .findFirst();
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
