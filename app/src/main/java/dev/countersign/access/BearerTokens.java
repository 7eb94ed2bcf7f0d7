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
public class BearerTokens implements AuthenticationManager {
    private final OperatorToken operatorToken;
    private final AccessTokens accessTokens;
    private final Logins logins;
    private final JobLogins jobs;

    BearerTokens(OperatorToken operatorToken, AccessTokens accessTokens, Logins logins, JobLogins jobs) {
        this.operatorToken = operatorToken;
        this.accessTokens = accessTokens;
        this.logins = logins;
        this.jobs = jobs;
    }

    @Override
    public Authentication authenticate(Authentication request) {
        String token = ((BearerTokenAuthenticationToken) request).getToken();
        return UsernamePasswordAuthenticationToken.authenticated(caller(token), null, List.of());
    }

    /** Throws an {@code AuthenticationException} if it is no good, or cannot be checked at the moment. */
    public Caller caller(String token) {
        if (operatorToken.matches(token)) {
            return Caller.OPERATOR;
        }
        // A JWT has dots between its parts, and none of our own tokens has one.
        if (token.contains(".")) {
            return jobs.authenticate(token).orElseGet(() -> logins.authenticate(token));
        }
        return accessTokens
                .authenticate(token)
                .orElseThrow(() -> new InvalidBearerTokenException("The token is unknown, expired or revoked."));
    }
}
