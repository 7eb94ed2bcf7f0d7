package dev.countersign.access.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;

import dev.countersign.platform.http.OutboundHttp;
import dev.countersign.platform.http.OutboundProperties;
import dev.countersign.testing.Gitea;
import java.net.URI;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.security.oauth2.server.resource.InvalidBearerTokenException;

class GiteaIdTokensTest {
    private static final UUID ORGANIZATION = UUID.randomUUID();

    @AutoClose
    private final OutboundHttp http = new OutboundHttp(new OutboundProperties(List.of("loopback")));

    private Gitea gitea;
    private Gitea.User alice;
    private Gitea.Application application;
    private Provider provider;

    @BeforeEach
    void register() {
        gitea = Gitea.shared();
        alice = gitea.user("alice");
        application = gitea.application(URI.create("http://127.0.0.1/callback"));
        String issuer = gitea.url().toString();
        provider = new Provider(
                issuer,
                List.of(application.clientId()),
                inYears(0).discover(issuer).keys());
    }

    @Test
    void namesTheAccountAndItsTeams() {
        String organization = gitea.organization(gitea.admin(), "acme");
        gitea.team(organization, "Security", "read", alice);
        String token = gitea.idToken(alice, application);

        Jwt jwt = inYears(0).verify(ORGANIZATION, provider, token);

        assertThat(Addressee.of(token)).contains(new Addressee(provider.issuer(), provider.audiences(), null));
        assertThat(jwt.getSubject()).isEqualTo(alice.id());
        assertThat(jwt.getClaimAsStringList("groups")).containsExactly(organization, organization + ":security");
        assertThat(jwt.getClaims())
                .containsEntry("preferred_username", alice.login())
                .doesNotContainKey("auth_time");
    }

    @Test
    void expiresByOurClock() {
        String token = gitea.idToken(alice, application);

        assertThat(inYears(19).verify(ORGANIZATION, provider, token).getSubject())
                .isEqualTo(alice.id());
        assertInvalid(inYears(21), token, "expired");
    }

    @Test
    void refusesATokenForAnotherApplication() {
        assertInvalid(
                inYears(0), gitea.idToken(alice, gitea.application(application.redirectUri())), "another audience");
    }

    @Test
    void refusesOneUsersClaimsUnderAnothersSignature() {
        String[] own = gitea.idToken(alice, application).split("\\.", -1);
        String[] admins = gitea.idToken(gitea.admin(), application).split("\\.", -1);

        assertInvalid(inYears(0), String.join(".", own[0], admins[1], own[2]), "not signed with a key");
    }

    private OidcTokens inYears(int years) {
        return new OidcTokens(http, Clock.offset(Clock.systemUTC(), Duration.ofDays(365L * years)));
    }

    private void assertInvalid(OidcTokens tokens, String token, String reason) {
        assertThatExceptionOfType(InvalidBearerTokenException.class)
                .isThrownBy(() -> tokens.verify(ORGANIZATION, provider, token))
                .withMessageContaining(reason);
    }
}
