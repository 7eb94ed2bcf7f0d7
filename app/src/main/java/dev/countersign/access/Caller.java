package dev.countersign.access;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Tx;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The authenticated sender of a request.
 *
 * @param role the role that the caller holds throughout the organization
 * @param credentialId the access token that was used, if any
 */
public record Caller(
        UUID organizationId,
        UUID userId,
        String label,
        Role role,
        @Nullable UUID credentialId) implements Actor {
    private static final UUID NOBODY = new UUID(0, 0);

    /** The operator belongs to no organization, so every tenant table looks empty. */
    static final Caller OPERATOR = new Caller(NOBODY, NOBODY, "(operator)", Role.OPERATOR, null);

    /** The caller that a transaction works for. Background work has none. */
    public static Optional<Caller> of(Tx tx) {
        return tx.actor() instanceof Caller caller ? Optional.of(caller) : Optional.empty();
    }
}
