package dev.countersign.testing;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.SignedJWT;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import no.nav.security.mock.oauth2.MockOAuth2Server;
import no.nav.security.mock.oauth2.OAuth2Config;
import no.nav.security.mock.oauth2.token.DefaultOAuth2TokenCallback;
import no.nav.security.mock.oauth2.token.KeyProvider;
import no.nav.security.mock.oauth2.token.OAuth2TokenProvider;

/** An OpenID Connect issuer with a key of its own, on a mock-oauth2-server that all tests of one JVM share. */
public final class MockProvider {
    private static final Map<String, JWK> KEY_BY_NAME = new ConcurrentHashMap<>();
    private static final KeyProvider KEYS = new KeyProvider() {
        @Override
        public JWK signingKey(String name) {
            return KEY_BY_NAME.computeIfAbsent(name, RsaKeys::next);
        }
    };
    private static final MockOAuth2Server SERVER = start();

    private final String name = UUID.randomUUID().toString();

    public String issuer() {
        return "http://127.0.0.1:" + SERVER.baseUrl().port() + "/" + name;
    }

    /**
     * A token that holds for an hour from {@code now}.
     *
     * @param claims added, or put in place of the usual ones; a time may be an {@link Instant}, and null removes one
     */
    public String token(String subject, String audience, Instant now, Map<String, ?> claims) {
        return sign(KEYS.signingKey(name), subject, audience, now, claims);
    }

    /** Like {@link #token}, down to the key's id, but signed with another key. */
    public String wronglySigned(String subject, String audience, Instant now, Map<String, ?> claims) {
        return sign(KEYS.signingKey("forger"), subject, audience, now, claims);
    }

    /** Whoever logs in next is this subject. The times are the test server's, whose clock may be ahead. */
    public void admit(String subject, String audience, Map<String, ?> claims) {
        long now = TestServer.now().getEpochSecond();
        Map<String, Object> all = new HashMap<>(Map.of("aud", audience, "iat", now, "nbf", now, "exp", now + 300));
        all.putAll(claims);
        SERVER.enqueueCallback(new DefaultOAuth2TokenCallback(name, subject, "JWT", List.of(audience), all, 300));
    }

    /** Withdraws the key, and publishes and signs with a new one. */
    public void rotateKey() {
        KEY_BY_NAME.put(name, RsaKeys.next(UUID.randomUUID().toString()));
    }

    private String sign(JWK key, String subject, String audience, Instant now, Map<String, ?> claims) {
        Map<String, Object> all = new HashMap<>(Map.of("iss", issuer(), "sub", subject, "aud", audience));
        all.putAll(Map.of("iat", now, "nbf", now, "exp", now.plus(Duration.ofHours(1))));
        all.putAll(claims);
        var payload = new JWTClaimsSet.Builder();
        all.forEach(
                (claim, value) -> payload.claim(claim, value instanceof Instant time ? time.getEpochSecond() : value));
        var header = new JWSHeader.Builder(JWSAlgorithm.RS256)
                .type(JOSEObjectType.JWT)
                .keyID(KEYS.signingKey(name).getKeyID());
        var token = new SignedJWT(header.build(), payload.build());
        try {
            token.sign(new RSASSASigner(key.toRSAKey()));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
        return token.serialize();
    }

    private static MockOAuth2Server start() {
        var server = new MockOAuth2Server(new OAuth2Config(false, null, null, false, new OAuth2TokenProvider(KEYS)));
        try {
            server.start(InetAddress.getAllByName("127.0.0.1")[0], 0);
        } catch (UnknownHostException e) {
            throw new UncheckedIOException(e);
        }
        return server;
    }
}
