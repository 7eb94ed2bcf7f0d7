package dev.countersign.access;

import java.util.List;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.UsernamePasswordAuthenticationToken;
import org.springframework.security.core.Authentication;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.security.oauth2.server.resource.authentication.BearerTokenAuthenticationToken;
import org.springframework.stereotype.Component;

/** Turns the bearer token of a request into its {@link Caller}. */
@Component
class BearerTokens implements AuthenticationManager {
    private final OperatorToken operatorToken;
    private final AccessTokens accessTokens;

    BearerTokens(OperatorToken operatorToken, AccessTokens accessTokens) {
        this.operatorToken = operatorToken;
        this.accessTokens = accessTokens;
    }

    @Override
    public Authentication authenticate(Authentication request) {
        String token = ((BearerTokenAuthenticationToken) request).getToken();
        Caller caller = operatorToken.matches(token)
                ? Caller.OPERATOR
                : accessTokens
                        .authenticate(token)
                        .orElseThrow(
                                () -> new InvalidBearerTokenException("The token is unknown, expired or revoked."));
        return UsernamePasswordAuthenticationToken.authenticated(caller, null, List.of());
    }
}
