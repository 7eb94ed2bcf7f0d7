package dev.countersign.hosts;

import java.net.URI;

/** Proves who owns an account on a host, by OAuth 2's authorization code flow with PKCE. Keeps nothing between steps. */
public interface HostLogin {
    /**
     * Where to send the browser. Makes no request.
     *
     * @param state comes back to the callback unchanged; the caller checks it
     * @param codeVerifier a secret of 43 to 128 URL-safe characters, new for each login; only its hash is in the URL
     */
    URI start(String state, String codeVerifier);

    /**
     * The account that logged in, with the id that {@link GitHost#self} gives for it. A code works once.
     *
     * @param code what the host sent to the callback
     * @throws HostException when the host does not vouch for an account
     */
    HostAccount finish(String code, String codeVerifier);
}
