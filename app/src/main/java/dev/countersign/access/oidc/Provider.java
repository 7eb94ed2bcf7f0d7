package dev.countersign.access.oidc;

import java.net.URI;
import java.util.List;

/**
 * An identity provider that an organization trusts.
 *
 * @param issuer exactly as its tokens spell it
 * @param audiences a token must name one of them
 * @param keysUrl where it publishes its signing keys
 */
public record Provider(String issuer, List<String> audiences, URI keysUrl) {
    public Provider {
        audiences = List.copyOf(audiences);
    }
}
