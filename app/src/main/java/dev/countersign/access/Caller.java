package dev.countersign.access;

import static dev.countersign.db.Tables.ORGANIZATIONS;
import static dev.countersign.db.Tables.USERS;
import static java.util.Objects.requireNonNullElse;

import dev.countersign.platform.Actor;
import dev.countersign.platform.Tx;
import java.util.Optional;
import java.util.UUID;

/**
 * The authenticated sender of a request. It holds every condition that depends on the user alone, read once for the
 * request. Conditions that depend on a resource are read in the transaction that acts on it.
 *
 * @param role the role that the caller holds throughout the organization
 * @param suspended whether the organization is
 */
public record Caller(
        UUID organizationId,
        UUID userId,
        String label,
        Role role,
        boolean serviceAccount,
        boolean blocked,
        boolean suspended,
        Credential credential)
        implements Actor {
    private static final UUID NOBODY = new UUID(0, 0);

    /** The operator belongs to no organization, so every tenant table looks empty. */
    static final Caller OPERATOR =
            new Caller(NOBODY, NOBODY, "(operator)", Role.OPERATOR, false, false, false, Credential.NONE);

    /** The caller that a transaction works for. Background work has none. */
    public static Optional<Caller> of(Tx tx) {
        return tx.actor() instanceof Caller caller ? Optional.of(caller) : Optional.empty();
    }

    /** The person whom this user is, or has been merged into. Empty if they have been deleted. */
    public static Optional<Caller> read(Tx tx, UUID user, Credential credential) {
        return tx.sql()
                .select(USERS, ORGANIZATIONS.SUSPENDED_AT)
                .from(USERS, ORGANIZATIONS)
                .where(USERS.ID.eq(Persons.of(user)), USERS.DELETED_AT.isNull())
                .fetchOptional(row -> new Caller(
                        tx.organizationId(),
                        row.value1().getId(),
                        row.value1().getUsername(),
                        Role.valueOf(row.value1().getOrganizationRole()),
                        row.value1().getServiceAccount(),
                        row.value1().getBlockedAt() != null,
                        row.value2() != null,
                        credential));
    }

    /** All of a user's logins count as one credential, or a new JWT would bring a new allowance. So do a project's jobs. */
    @Override
    public String credentialKey() {
        JobIdentity job = credential.job();
        return organizationId + "/" + (job == null ? requireNonNullElse(credential.tokenKey(), userId) : job.project());
    }

    public boolean isOperator() {
        return role == Role.OPERATOR;
    }
}
