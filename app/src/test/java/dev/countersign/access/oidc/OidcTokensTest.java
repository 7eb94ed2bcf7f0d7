package dev.countersign.access.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.MockProvider;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;

class OidcTokensTest {
    private static final String UNTRUSTED =
            "The token is not signed with a key of an issuer that is registered for its audience."
                    + " A CI job has to ask for its connection's ciAudience.";

    private static final UUID ORGANIZATION = UUID.randomUUID();

    @AutoClose
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    private final StillClock clock = new StillClock();
    private final Instant now = clock.instant();
    private final OidcTokens tokens = new OidcTokens(http, clock);
    private final MockProvider mock = new MockProvider();
    private final Provider provider = new Provider(
            mock.issuer(),
            List.of("cli", "gate"),
            tokens.discover(mock.issuer()).keys());

    @Test
    void acceptsATokenForAnyOfTheAudiences() {
        Jwt jwt = verify(token(Map.of("aud", List.of("other", "gate"), "groups", List.of("security"))));

        assertThat(jwt.getSubject()).isEqualTo("alice");
        assertThat(jwt.getIssuedAt()).isEqualTo(now);
        assertThat(jwt.getClaimAsStringList("groups")).containsExactly("security");
    }

    @Test
    void allowsAMinuteAfterTheExpiry() {
        String token = token(Map.of());

        clock.advance(Duration.ofHours(1).plusSeconds(59));
        assertThat(verify(token).getSubject()).isEqualTo("alice");
        clock.advance(Duration.ofSeconds(1));
        assertInvalid(token, "The token has expired.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"nbf", "iat"})
    void allowsAMinuteBeforeTheStart(String claim) {
        assertThat(verify(token(Map.of(claim, now.plusSeconds(60)))).getSubject())
                .isEqualTo("alice");
        assertInvalid(token(Map.of(claim, now.plusSeconds(61))), "The token is not valid yet.");
    }

    @ParameterizedTest
    @CsvSource({
        "iss, https://other.invalid, The token is from another issuer.",
        "iss, , The token is from another issuer.",
        "aud, other, The token is meant for another audience.",
        "aud, , The token is meant for another audience.",
        "sub, ' ', The token has no usable subject (sub).",
        "sub, , The token has no usable subject (sub).",
        "exp, , The token has no expiry (exp).",
        "iat, , The token has no time of issue (iat).",
        "exp, soon, The token is malformed."
    })
    void refusesAWrongOrMissingClaim(String claim, String value, String reason) {
        assertInvalid(token(Collections.singletonMap(claim, value)), reason);
    }

    @Test
    void refusesASubjectThatTheDatabaseCannotHold() {
        assertInvalid(token(Map.of("sub", "a\0b")), "The token has no usable subject (sub).");
    }

    @Test
    void refusesAnotherKeysSignature() {
        assertInvalid(mock.wronglySigned("alice", "gate", now, Map.of()), UNTRUSTED);
    }

    @Test
    void followsARotationAndForgetsTheOldKey() {
        String old = token(Map.of());
        verify(old);
        mock.rotateKey();

        assertThat(verify(token(Map.of())).getSubject()).isEqualTo("alice");
        assertInvalid(old, UNTRUSTED);
    }

    @Test
    void theAddressCheckApplies() {
        try (var strict = new OutboundHttp(new OutboundProperties(List.of()))) {
            assertThatExceptionOfType(AuthenticationServiceException.class)
                    .isThrownBy(() -> new OidcTokens(strict, clock).verify(ORGANIZATION, provider, token(Map.of())))
                    .withMessageContaining("COUNTERSIGN_OUTBOUND_ALLOW");
        }
    }

    private String token(Map<String, ?> claims) {
        return mock.token("alice", "gate", now, claims);
    }

    private Jwt verify(String token) {
        return tokens.verify(ORGANIZATION, provider, token);
    }

    private void assertInvalid(String token, String reason) {
        assertThatExceptionOfType(InvalidBearerTokenException.class)
                .isThrownBy(() -> verify(token))
                .withMessage(reason);
    }
}
