package dev.countersign.platform;

import java.util.UUID;

/** Whom a transaction works for. */
public interface Actor {
    UUID organizationId();

    /** What the audit trail calls the actor. */
    String label();

    /** Tells one credential from every other, for the rate limit. It is opaque. */
    default String credentialKey() {
        return organizationId() + "/" + label();
    }

    /** Countersign's own background work. It holds no permission and is never asked for one. */
    static Actor system(UUID organizationId) {
        return new Internal(organizationId, "(countersign)");
    }

    static Actor operator(UUID organizationId) {
        return new Internal(organizationId, "(operator)");
    }

    /** An actor that is no user. Its label is bracketed, which no username is. */
    record Internal(UUID organizationId, String label) implements Actor {}
}
