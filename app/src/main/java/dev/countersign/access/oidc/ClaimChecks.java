package dev.countersign.access.oidc;

import com.nimbusds.jose.proc.SecurityContext;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.proc.BadJWTException;
import com.nimbusds.jwt.proc.JWTClaimsSetVerifier;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import org.jspecify.annotations.Nullable;

/** What a correctly signed token must say. It sees the claims as they were sent, before Spring converts them. */
record ClaimChecks(Provider provider, Clock clock) implements JWTClaimsSetVerifier<SecurityContext> {
    /** Unlike the libraries' messages, this one quotes nothing from the token. */
    static final class FailedException extends BadJWTException {
        FailedException(String reason) {
            super(reason);
        }
    }

    private static final Duration SKEW = Duration.ofMinutes(1);

    @Override
    public void verify(JWTClaimsSet claims, @Nullable SecurityContext context) throws FailedException {
        require(provider.issuer().equals(claims.getIssuer()), "The token is from another issuer.");
        require(
                provider.audiences().stream().anyMatch(claims.getAudience()::contains),
                "The token is meant for another audience.");
        String subject = claims.getSubject();
        require(
                subject != null && !subject.isBlank() && subject.indexOf('\0') < 0,
                "The token has no usable subject (sub).");

        Instant expiry = required(claims.getExpirationTime(), "The token has no expiry (exp).");
        Instant issued = required(claims.getIssueTime(), "The token has no time of issue (iat).");
        require(issued.isAfter(Instant.EPOCH), "The token has no usable time of issue (iat).");
        Date notBefore = claims.getNotBeforeTime();
        Instant now = clock.instant();
        require(now.minus(SKEW).isBefore(expiry), "The token has expired.");
        Instant latestStart = now.plus(SKEW);
        require(
                !issued.isAfter(latestStart)
                        && (notBefore == null || !notBefore.toInstant().isAfter(latestStart)),
                "The token is not valid yet.");
    }

    private static Instant required(@Nullable Date time, String otherwise) throws FailedException {
        if (time == null) {
            throw new FailedException(otherwise);
        }
        return time.toInstant();
    }

    private static void require(boolean holds, String otherwise) throws FailedException {
        if (!holds) {
            throw new FailedException(otherwise);
        }
    }
}
