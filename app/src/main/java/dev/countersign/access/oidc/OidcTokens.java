package dev.countersign.access.oidc;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.KeySourceException;
import com.nimbusds.jose.proc.BadJOSEException;
import com.nimbusds.jose.proc.JWSVerificationKeySelector;
import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.SignedJWT;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.DefaultJWTProcessor;
import dev.countersign.access.oidc.ProviderDocuments.UnusableException;
import dev.countersign.platform.RefusalException;
import dev.countersign.platform.http.OutboundHttp;
import java.net.URI;
import java.text.ParseException;
import java.time.Clock;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.core.AuthenticationException;
import org.springframework.security.oauth2.core.OAuth2TokenValidatorResult;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.jwt.JwtException;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;
import org.springframework.stereotype.Component;

/** Finds a provider's keys and checks tokens against them. Both may wait on the provider: hold no transaction. */
@Component
public final class OidcTokens {
    private static final int MAX_KEY_SETS = 2_000;
    private static final String UNTRUSTED =
            "The token is not signed with a key of an issuer that is registered for its audience."
                    + " A CI job has to ask for its connection's ciAudience.";
    // Never HMAC: its key would be the published one, with which anyone could sign.
    private static final Set<JWSAlgorithm> ALGORITHMS = Set.of(
            JWSAlgorithm.RS256,
            JWSAlgorithm.RS384,
            JWSAlgorithm.RS512,
            JWSAlgorithm.PS256,
            JWSAlgorithm.PS384,
            JWSAlgorithm.PS512,
            JWSAlgorithm.ES256,
            JWSAlgorithm.ES384,
            JWSAlgorithm.ES512);
    // Providers sign other things with the same keys, such as logout tokens. RFC 9068 allows the long spelling.
    private static final Set<String> TYPES = Set.of("jwt", "at+jwt", "application/at+jwt");

    /** By organization, so that junk sent to one cannot use up another's chance to notice a new key. */
    private record Source(UUID organization, URI keysUrl) {}

    private final ProviderDocuments documents;
    private final Clock clock;
    private final LoadingCache<Source, SigningKeys> keys;

    public OidcTokens(OutboundHttp http, Clock clock) {
        this.documents = new ProviderDocuments(http);
        this.clock = clock;
        this.keys = Caffeine.newBuilder()
                .maximumSize(MAX_KEY_SETS)
                .expireAfterAccess(SigningKeys.LIFETIME)
                .build(source -> new SigningKeys(documents, source.keysUrl(), clock));
    }

    /**
     * Asks the provider for its addresses.
     *
     * @throws RefusalException when the issuer is not that of a provider that we can reach
     */
    public Endpoints discover(String issuer) {
        try {
            return documents.endpoints(issuer);
        } catch (UnusableException e) {
            RefusalException refusal = RefusalException.invalid(requireNonNull(e.getMessage()));
            refusal.initCause(e);
            throw refusal;
        }
    }

    /**
     * The token, if the provider signed it for one of its audiences and it holds now. It has a subject, a time of
     * issue and an expiry; other claims are as the provider sent them.
     *
     * @throws InvalidBearerTokenException when the token is at fault; the message is fit for its bearer
     * @throws AuthenticationServiceException when the provider's keys cannot be read
     */
    public Jwt verify(UUID organization, Provider provider, String token) {
        checkHeader(token);
        var processor = new DefaultJWTProcessor<SecurityContext>();
        processor.setJWSTypeVerifier((checkedAbove, context) -> {});
        processor.setJWSKeySelector(
                new JWSVerificationKeySelector<>(ALGORITHMS, keys.get(new Source(organization, provider.keysUrl()))));
        processor.setJWTClaimsSetVerifier(new ClaimChecks(provider, clock));
        var decoder = new NimbusJwtDecoder(processor);
        // The default would check the times again by the system clock, and refuse at+jwt.
        decoder.setJwtValidator(checkedByProcessor -> OAuth2TokenValidatorResult.success());
        try {
            return decoder.decode(token);
        } catch (JwtException e) {
            throw explain(e);
        }
    }

    /** The same answer as for a wrong signature, so that nobody can find out which issuers and audiences are in use. */
    public static InvalidBearerTokenException untrusted() {
        return new InvalidBearerTokenException(UNTRUSTED);
    }

    private static void checkHeader(String token) {
        JWSHeader header;
        try {
            header = SignedJWT.parse(token).getHeader();
        } catch (ParseException | RuntimeException e) {
            throw new InvalidBearerTokenException("The token is not a signed JWT.", e);
        }
        if (!ALGORITHMS.contains(header.getAlgorithm())) {
            throw new InvalidBearerTokenException("The token must be signed with an RS, PS or ES algorithm.");
        }
        JOSEObjectType type = header.getType();
        if (type != null && !TYPES.contains(type.getType().toLowerCase(Locale.ROOT))) {
            throw new InvalidBearerTokenException("The token is neither an ID token nor an access token.");
        }
    }

    private static AuthenticationException explain(JwtException failure) {
        Throwable cause = failure.getCause();
        if (cause instanceof KeySourceException) {
            return new AuthenticationServiceException(
                    "The identity provider's keys cannot be read. " + cause.getMessage(), failure);
        }
        if (cause instanceof ClaimChecks.FailedException) {
            return new InvalidBearerTokenException(requireNonNull(cause.getMessage()), failure);
        }
        if (cause instanceof BadJOSEException && !(cause instanceof BadJWTException)) {
            return new InvalidBearerTokenException(UNTRUSTED, failure);
        }
        return new InvalidBearerTokenException("The token is malformed.", failure);
    }
}
