package dev.countersign.connections;

import java.time.Instant;
import java.util.UUID;

/**
 * A login at a host that someone has begun. It travels, sealed, as OAuth's {@code state}, so nothing is stored for it.
 *
 * @param verifier PKCE's, which ties the host's code to this attempt
 */
record LoginAttempt(UUID user, UUID connection, Instant expiresAt, String verifier) {
    @Override
    public String toString() {
        return "LoginAttempt of " + user;
    }
}
