package dev.countersign.access.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JOSEObjectType;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.crypto.factories.DefaultJWSSignerFactory;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.OctetSequenceKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import com.nimbusds.jwt.JWTClaimsSet;
import com.nimbusds.jwt.PlainJWT;
import com.nimbusds.jwt.SignedJWT;
import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.StubServer;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;

/** Keys, headers and outages that no provider shows on demand. */
class SigningKeysTest {
    private static final UUID ORGANIZATION = UUID.randomUUID();

    @AutoClose
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    @AutoClose
    private StubServer server;

    private final StillClock clock = new StillClock();
    private final OidcTokens tokens = new OidcTokens(http, clock);
    private final AtomicInteger reads = new AtomicInteger();
    private volatile CompletableFuture<String> published;
    private volatile int status = 200;
    private Provider provider;
    private JWK key;
    private String token;

    @BeforeEach
    void start() throws IOException, JOSEException {
        server = new StubServer(exchange -> {
            reads.incrementAndGet();
            byte[] body = published.join().getBytes(UTF_8);
            exchange.sendResponseHeaders(status, 0);
            exchange.getResponseBody().write(body);
        });
        provider = new Provider("issuer", List.of("gate"), server.url().resolve("/keys"));
        key = newKey();
        token = signedWith(key);
        publish(key);
    }

    @Test
    void aWithdrawnKeyWorksUntilTheCopyIsOld() throws JOSEException {
        assertValid(token);
        publish(newKey());

        clock.advance(SigningKeys.LIFETIME.minusSeconds(1));
        assertValid(token);
        assertThat(reads).hasValue(1);
        clock.advance(Duration.ofSeconds(1));
        assertInvalid(token, "not signed with a key");
    }

    @Test
    void junkKeyIdsCostOneReadPerPause() throws JOSEException {
        assertValid(token);
        for (int i = 0; i < 20; i++) {
            assertInvalid(signedWith(newKey()), "not signed with a key");
        }
        assertThat(reads).hasValue(2);

        JWK next = newKey();
        publish(next);
        clock.advance(SigningKeys.PAUSE);
        assertValid(signedWith(next));
    }

    @Test
    void junkSentToOneOrganizationDoesNotDelayAnother() throws JOSEException {
        UUID other = UUID.randomUUID();
        tokens.verify(other, provider, token);
        assertValid(token);
        assertInvalid(signedWith(newKey()), "not signed with a key");
        JWK next = newKey();
        publish(next);

        assertThat(tokens.verify(other, provider, signedWith(next)).getSubject())
                .isEqualTo("alice");
    }

    @Test
    void anOutageSparesKnownKeysUntilTheCopyIsOld() throws JOSEException {
        assertValid(token);
        status = 503;

        assertOutage(signedWith(newKey()), "answered 503");
        assertInvalid(signedWith(newKey()), "not signed with a key");
        assertValid(token);
        clock.advance(SigningKeys.LIFETIME);
        assertOutage(token, "answered 503");
    }

    @Test
    void aProviderThatIsDownIsAskedOncePerPause() {
        status = 503;
        assertOutage(token, "answered 503");
        status = 200;
        assertOutage(token, "answered 503");
        assertThat(reads).hasValue(1);

        clock.advance(SigningKeys.PAUSE);
        assertValid(token);
    }

    @Test
    void aProviderThatHangsHoldsOnlyOneCaller() {
        published = new CompletableFuture<>();
        CompletableFuture<Jwt> first =
                CompletableFuture.supplyAsync(() -> tokens.verify(ORGANIZATION, provider, token));
        await().until(() -> reads.get() == 1);

        assertOutage(token, "slow to answer");
        published.complete(new JWKSet(key).toString());
        assertThat(first.join().getSubject()).isEqualTo("alice");
        assertThat(reads).hasValue(1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"<html>", "null", "{}", "{\"keys\":[null]}"})
    void anUnreadableKeySetIsAnOutage(String body) {
        published = CompletableFuture.completedFuture(body);

        assertOutage(token, "not a JSON Web Key Set");
    }

    @ParameterizedTest
    @ValueSource(strings = {"RS256", "RS512", "PS256"})
    void acceptsRsaSignatures(String algorithm) throws JOSEException {
        JWK rsa = new RSAKeyGenerator(2048).generate();
        publish(rsa);

        assertValid(sign(rsa, JWSAlgorithm.parse(algorithm), null));
    }

    @Test
    void refusesThePublicKeyAsAnHmacSecret() throws JOSEException {
        byte[] publicKey = key.toECKey().toPublicKey().getEncoded();
        JWK secret =
                new OctetSequenceKey.Builder(publicKey).keyID(key.getKeyID()).build();

        assertInvalid(sign(secret, JWSAlgorithm.HS256, null), "RS, PS or ES");
    }

    @Test
    void refusesWhatIsNotSignedWithoutAskingTheProvider() {
        String unsigned = new PlainJWT(claims()).serialize();

        assertInvalid(unsigned, "not a signed JWT");
        assertInvalid(unsigned + "c2ln", "not a signed JWT");
        assertInvalid("garbage", "not a signed JWT");
        assertThat(reads).hasValue(0);
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(strings = {"JWT", "at+jwt", "application/at+JWT"})
    void acceptsIdAndAccessTokens(String type) throws JOSEException {
        assertValid(sign(key, JWSAlgorithm.ES256, type));
    }

    @Test
    void refusesOtherThingsThatTheProviderSigns() throws JOSEException {
        assertInvalid(sign(key, JWSAlgorithm.ES256, "logout+jwt"), "neither an ID token nor an access token");
    }

    private static JWK newKey() throws JOSEException {
        return new ECKeyGenerator(Curve.P_256).keyIDFromThumbprint(true).generate();
    }

    private void publish(JWK only) {
        published = CompletableFuture.completedFuture(new JWKSet(only).toString());
    }

    private JWTClaimsSet claims() {
        long now = clock.instant().getEpochSecond();
        return new JWTClaimsSet.Builder()
                .issuer("issuer")
                .audience("gate")
                .subject("alice")
                .claim("iat", now)
                .claim("exp", now + 3_600)
                .build();
    }

    private String signedWith(JWK signer) throws JOSEException {
        return sign(signer, JWSAlgorithm.ES256, "JWT");
    }

    private String sign(JWK signer, JWSAlgorithm algorithm, String type) throws JOSEException {
        var header = new JWSHeader.Builder(algorithm)
                .keyID(signer.getKeyID())
                .type(type == null ? null : new JOSEObjectType(type));
        var jwt = new SignedJWT(header.build(), claims());
        jwt.sign(new DefaultJWSSignerFactory().createJWSSigner(signer, algorithm));
        return jwt.serialize();
    }

    private void assertValid(String jwt) {
        assertThat(tokens.verify(ORGANIZATION, provider, jwt).getSubject()).isEqualTo("alice");
    }

    private void assertInvalid(String jwt, String reason) {
        assertThatExceptionOfType(InvalidBearerTokenException.class)
                .isThrownBy(() -> tokens.verify(ORGANIZATION, provider, jwt))
                .withMessageContaining(reason);
    }

    private void assertOutage(String jwt, String reason) {
        assertThatExceptionOfType(AuthenticationServiceException.class)
                .isThrownBy(() -> tokens.verify(ORGANIZATION, provider, jwt))
                .withMessageContaining(reason);
    }
}
