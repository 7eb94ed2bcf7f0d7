package dev.countersign.access;

/** Knows the organizations' identity providers. */
public interface Logins {
    /**
     * The sender of a JWT, who becomes a user if they are none yet.
     *
     * @throws org.springframework.security.core.AuthenticationException when it is not to be accepted
     */
    Caller authenticate(String jwt);
}
