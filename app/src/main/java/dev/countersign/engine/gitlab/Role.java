package dev.countersign.engine.gitlab;

import dev.countersign.engine.Snapshot;

/** The roles that a policy can name. */
enum Role {
    GUEST,
    REPORTER,
    DEVELOPER,
    MAINTAINER,
    OWNER;

    boolean mayApprove() {
        return this != GUEST && this != REPORTER;
    }

    /** Exactly this role: an owner is not a maintainer. */
    boolean isHeldBy(Snapshot.Person person) {
        return name().equalsIgnoreCase(person.role());
    }
}
