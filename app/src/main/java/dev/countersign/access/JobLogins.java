package dev.countersign.access;

import java.util.Optional;

/** Knows the CI systems of the connected hosts. */
public interface JobLogins {
    /**
     * Empty if the JWT is not meant for a connection.
     *
     * @throws org.springframework.security.core.AuthenticationException when it is, and is not to be accepted
     */
    Optional<Caller> authenticate(String jwt);
}
