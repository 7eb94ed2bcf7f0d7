package dev.countersign.hosts.github;

import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import dev.countersign.hosts.HostEndpoint;
import dev.countersign.hosts.HostException;
import dev.countersign.hosts.HostException.Reason;
import java.security.interfaces.RSAPrivateKey;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.springframework.boot.ssl.pem.PemContent;

/** Signs the tokens with which an App proves who it is. */
final class AppKey {
    // GitHub takes at most ten minutes, by its own clock.
    private static final Duration LIFETIME = Duration.ofMinutes(9);
    private static final Duration CLOCK_DRIFT = Duration.ofMinutes(1);

    private AppKey() {}

    static AppCache.Token sign(HostEndpoint endpoint, Instant now) {
        String appId = requireNonNullElse(endpoint.appId(), "").strip();
        if (appId.isEmpty()) {
            throw HostException.refused("A GitHub connection needs appId: the App ID or client ID on the App's page.");
        }
        Instant end = now.plus(LIFETIME);
        Map<String, Object> claims = Map.of(
                "iss", appId.matches("[0-9]{1,18}") ? Long.valueOf(appId) : appId,
                "iat", now.minus(CLOCK_DRIFT).getEpochSecond(),
                "exp", end.getEpochSecond());
        var token = new JWSObject(new JWSHeader(JWSAlgorithm.RS256), new Payload(claims));
        try {
            if (!(PemContent.of(endpoint.secret()).getPrivateKey() instanceof RSAPrivateKey key)) {
                throw unreadable();
            }
            token.sign(new RSASSASigner(key));
        } catch (JOSEException | RuntimeException e) {
            // Without the cause, which could quote the key.
            throw unreadable();
        }
        return new AppCache.Token(token.serialize(), end);
    }

    private static HostException unreadable() {
        return new HostException(
                Reason.UNAUTHENTICATED,
                "The private key is not an RSA key in PEM form. Generate one on the GitHub App's page, and give the"
                        + " whole file, with its BEGIN and END lines.",
                null);
    }
}
